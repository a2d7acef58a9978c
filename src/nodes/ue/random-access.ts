import type { Timer } from "../../kernel/clock.js";
import type { Random } from "../../kernel/random.js";
import type { RandomAccessResponse } from "../../protocol/messages/radio.js";
import { preamblesIn } from "../settings.js";
import type { Cell } from "./cell.js";
import type { SwarmCore } from "./core.js";
import type { Attempt } from "./device.js";

const PREAMBLES_PER_MESSAGE_MAX = 120;
/** After this long, a slot's answer is taken as lost, and nobody in it has a grant. */
const ANSWER_GUARD_MS = 1_000;

type AccessClass = "low" | "normal" | "urgent";

interface Slot {
  readonly number: number;
  readonly senders: readonly Attempt[];
  readonly granted: Set<number>;
  timer: Timer | undefined;
}

/** Fine barring does not bind the class `urgent`. */
function classOf({ priority, ue }: Attempt): AccessClass {
  if (ue.group.ignores("barring")) return "urgent";
  return priority === "low" || priority === "normal" ? priority : "urgent";
}

/** The devices' side of random access in one cell. It ticks only while someone can send. */
export class RandomAccess {
  /** Those that have yet to get a grant, whatever step they are in. */
  readonly backlog: Record<AccessClass, number> = { low: 0, normal: 0, urgent: 0 };
  private readonly queued: Record<AccessClass, Attempt[]> = { low: [], normal: [], urgent: [] };
  private readonly unanswered = new Map<number, Slot>();
  private tick: Timer | undefined;
  private lastSlot = -1;
  private backoffMs: number;
  private readonly random: Random;

  constructor(
    private readonly core: SwarmCore,
    private readonly cell: Cell,
    private readonly onEnd: (attempt: Attempt, granted: boolean) => void,
  ) {
    this.random = core.env.random.stream(`random-access/${cell.settings.id}`);
    this.backoffMs = core.network.radio.backoffMs;
  }

  begin(attempt: Attempt): void {
    this.count(attempt, 1);
    this.enqueue(attempt);
  }

  /** The caller closes the attempt, so a preamble that is in the air comes to nothing. */
  cancel(attempt: Attempt): void {
    if (attempt.state === "queued") this.dequeue(attempt);
    this.count(attempt, -1);
  }

  /** To be called when the system information has changed, too. */
  schedule(): void {
    if (this.tick?.running || !this.cell.isUsable) return;
    const { low, normal, urgent } = this.queued;
    const weight = low.length * this.chanceOf("low") + normal.length * this.chanceOf("normal");
    if (!(urgent.length + weight > 0)) return;
    const { clock } = this.core.env;
    const { slotMs } = this.core.network.radio;
    const slot = Math.max(Math.floor(clock.nowMs / slotMs), this.lastSlot) + 1;
    this.tick = clock.at(slot * slotMs, this.transmit, slot);
  }

  onResponse({ slot: number, grantedRntis, backoffMs, more }: RandomAccessResponse): void {
    const slot = this.unanswered.get(number);
    if (slot === undefined || !(backoffMs >= 0 && backoffMs < Infinity)) {
      return this.core.messenger.discard("unexpected");
    }
    for (const rnti of grantedRntis)
      if (slot.granted.size < slot.senders.length) slot.granted.add(rnti);
    this.backoffMs = backoffMs;
    if (more) return;
    slot.timer?.cancel();
    this.unanswered.delete(number);
    const { clock } = this.core.env;
    const { slotMs, responseWindowMs } = this.core.network.radio;
    const actsAtMs = number * slotMs + responseWindowMs;
    if (actsAtMs <= clock.nowMs) this.settle(slot);
    else clock.at(actsAtMs, this.settle, slot);
  }

  private chanceOf(accessClass: "low" | "normal"): number {
    return this.cell.information?.fineBarring?.[accessClass] ?? 1;
  }

  private readonly enqueue = (attempt: Attempt): void => {
    attempt.state = "queued";
    attempt.queuedAtMs = this.core.env.clock.nowMs;
    attempt.position = this.queued[classOf(attempt)].push(attempt) - 1;
    this.schedule();
  };

  private dequeue(attempt: Attempt): void {
    const queue = this.queued[classOf(attempt)];
    const last = queue.pop();
    if (last === undefined || last === attempt) return;
    queue[attempt.position] = last;
    last.position = attempt.position;
  }

  /** Each device draws against the chance. Skipping ahead gives the same without a draw for each. */
  private draw(queue: Attempt[], chance: number, senders: Attempt[]): void {
    if (!(chance > 0)) return;
    for (let at = queue.length; (at -= 1 + this.random.geometric(chance)) >= 0;) {
      const attempt = queue[at];
      if (attempt === undefined) continue;
      this.dequeue(attempt);
      senders.push(attempt);
    }
  }

  private readonly transmit = (number: number): void => {
    this.lastSlot = number;
    if (!this.cell.isUsable) return;
    const senders: Attempt[] = [];
    this.draw(this.queued.urgent, 1, senders);
    this.draw(this.queued.normal, this.chanceOf("normal"), senders);
    this.draw(this.queued.low, this.chanceOf("low"), senders);
    this.schedule();
    if (senders.length === 0) return;

    const { env, network, air, traced } = this.core;
    const { enb, id } = this.cell.settings;
    for (const attempt of senders) {
      attempt.state = "contending";
      const counters = attempt.ue.group.accessIn(id);
      counters.preambles.add();
      const passedOver = attempt.queuedAtMs < (number - 1) * network.radio.slotMs;
      if (passedOver) counters.barred.add();
      if (++attempt.transmissions === 1) counters.started.add();
      if (attempt.device !== traced) continue;
      env.trace({ atMs: env.clock.nowMs, from: "ue", to: enb, message: "randomAccessPreamble" });
    }
    const slot: Slot = { number, senders, granted: new Set(), timer: undefined };
    slot.timer = env.clock.after(
      network.radio.responseWindowMs + ANSWER_GUARD_MS,
      this.settle,
      slot,
    );
    this.unanswered.set(number, slot);
    for (let from = 0; from < senders.length; from += PREAMBLES_PER_MESSAGE_MAX) {
      const part = senders.slice(from, from + PREAMBLES_PER_MESSAGE_MAX);
      air.send(enb, "randomAccessPreambles", {
        slot: number,
        rntis: part.map(({ rnti }) => rnti),
        preambles: part.map(() => this.random.below(preamblesIn(network.radio, id))),
        transmissions: part.map(({ transmissions }) => transmissions),
        more: from + part.length < senders.length,
        lowChance: this.cell.information?.fineBarring?.low,
      });
    }
  };

  private readonly settle = ({ number, senders, granted }: Slot): void => {
    this.unanswered.delete(number);
    const { env, network } = this.core;
    for (const attempt of senders) {
      if (attempt.state !== "contending") continue;
      const limit = attempt.ue.group.settings.transmissionsMax ?? network.radio.transmissionsMax;
      if (granted.has(attempt.rnti)) this.end(attempt, true);
      else if (attempt.transmissions >= limit) this.end(attempt, false);
      else if (this.backoffMs === 0) this.enqueue(attempt);
      else {
        attempt.state = "backing-off";
        const waitMs = this.random.between(0, this.backoffMs);
        attempt.timer = env.clock.after(waitMs, this.enqueue, attempt);
      }
    }
  };

  private end(attempt: Attempt, granted: boolean): void {
    const counters = attempt.ue.group.accessIn(this.cell.settings.id);
    counters[granted ? "granted" : "failed"].add();
    if (granted) counters.retransmissions.add(attempt.transmissions - 1);
    this.count(attempt, -1);
    attempt.state = "connecting";
    this.onEnd(attempt, granted);
  }

  private count(attempt: Attempt, by: 1 | -1): void {
    this.backlog[classOf(attempt)] += by;
    attempt.ue.group.accessIn(this.cell.settings.id).backlog += by;
  }
}
