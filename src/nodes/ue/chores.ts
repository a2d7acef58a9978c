import type { Chore, ChoreProgress } from "../../kernel/node.js";
import { diagnose } from "../common/diagnosis.js";
import { isCongestion } from "../common/procedure-steps.js";
import type { SwarmCore } from "./core.js";
import type { Device, Errand } from "./device.js";
import type { Errands } from "./errands.js";
import type { Planner } from "./planner.js";
import type { Population } from "./population.js";

/** Procedures under way, in all swarms together. Real MMEs finish all at this pace. */
const WINDOW = 8;
const TRIES_MAX = 3;
const RETRY_AFTER_MS = 1_000;
/** A storm leaves devices whose detach the MME never answers. They must not hold the others up. */
const DETACH_PLACE_MS_MAX = 250;
/** An MME takes some seconds to recover from a storm. After this long with no detach, it is gone. */
const SILENCE_MS_MAX = 15_000;

interface Turn {
  readonly ue: Device;
  tries: number;
  hasPlace: boolean;
}

/** Takes many devices through one procedure, a few at a time. */
class PacedErrands {
  private succeeded = 0;
  private underWay = 0;
  private failure: string | undefined;
  private isStopped = false;
  private lastSuccessMs: number;

  /** An attach that fails ends all. A detach that fails is passed over. */
  constructor(
    private readonly core: SwarmCore,
    private readonly errands: Errands,
    private readonly procedure: "attach" | "detach",
    private readonly devices: Iterator<Device>,
    private readonly total: number,
  ) {
    this.lastSuccessMs = core.env.clock.nowMs;
    const swarms = new Set(core.network.cells.map(({ swarm }) => swarm)).size;
    for (let place = 0; place < Math.max(1, Math.floor(WINDOW / swarms)); place++) this.next();
  }

  get progress(): ChoreProgress {
    const { succeeded: done, total, failure } = this;
    const isOver = this.underWay === 0 || this.isStopped;
    return { done, total: Math.max(done, total), isOver, failure: isOver ? failure : undefined };
  }

  stop(): void {
    this.isStopped = true;
  }

  private next(): void {
    const next = this.isStopped ? undefined : this.devices.next();
    if (next?.done !== false) return;
    this.underWay++;
    const turn = { ue: next.value, tries: 0, hasPlace: true };
    if (this.procedure === "detach")
      this.core.env.clock.after(DETACH_PLACE_MS_MAX, this.givePlaceUp, turn);
    this.send(turn);
  }

  private readonly givePlaceUp = (turn: Turn): void => {
    if (!turn.hasPlace) return;
    turn.hasPlace = false;
    this.next();
  };

  private readonly send = (turn: Turn): void => {
    turn.tries++;
    if (!this.isStopped) this.errands.send(turn.ue, this.procedure, (end) => this.onEnd(turn, end));
  };

  private onEnd(turn: Turn, { ending }: Errand): void {
    if (this.isStopped) return;
    const { clock } = this.core.env;
    if (ending?.outcome === "succeeded") {
      this.succeeded++;
      this.lastSuccessMs = clock.nowMs;
    } else if (turn.tries < TRIES_MAX && this.mayYetWork(ending)) {
      return void clock.after(RETRY_AFTER_MS, this.send, turn);
    } else this.fail(turn.ue, ending);
    this.underWay--;
    this.givePlaceUp(turn);
  }

  private mayYetWork(ending: Errand["ending"]): boolean {
    if (ending === undefined || isCongestion(ending.cause)) return true;
    return this.procedure === "attach" && ending.cause === undefined;
  }

  private fail(ue: Device, ending: Errand["ending"]): void {
    const { env, subscribers } = this.core;
    const { name, apn } = ue.group.settings;
    const who = `IMSI ${subscribers.imsiOf(ue.index)} (${name}, APN ${apn})`;
    this.failure ??= `${who} could not ${this.procedure}. ${diagnose(ending, this.succeeded > 0)}`;
    const isGone = env.clock.nowMs - this.lastSuccessMs > SILENCE_MS_MAX;
    if (this.procedure === "attach" || isGone) this.stop();
  }
}

/** An external MME knows no device until it has attached, and keeps it until it has detached. */
export class Chores {
  private readonly begun = new Map<Chore, PacedErrands>();

  constructor(
    private readonly core: SwarmCore,
    private readonly population: Population,
    private readonly planner: Planner,
    private readonly errands: Errands,
  ) {}

  pursue(chore: Chore): ChoreProgress {
    const paced = this.begun.get(chore) ?? (chore === "warm-up" ? this.warmUp() : this.detach());
    this.begun.set(chore, paced);
    return paced.progress;
  }

  private warmUp(): PacedErrands {
    const { core, errands, population } = this;
    const idle = [...population.groups.values()].filter(
      ({ settings }) => settings.start === "idle",
    );
    const total = idle.reduce((sum, { ledger }) => sum + ledger.owned, 0);
    return new PacedErrands(core, errands, "attach", population.idleAtStart(), total);
  }

  private detach(): PacedErrands {
    this.begun.get("warm-up")?.stop();
    this.planner.isRetired = true;
    const groups = [...this.population.groups.values()];
    const total = groups.reduce((sum, { registered }) => sum + registered, 0);
    return new PacedErrands(this.core, this.errands, "detach", this.registered(), total);
  }

  private *registered(): Generator<Device> {
    for (const ue of this.population.used()) {
      this.planner.stop(ue);
      if (ue.registered) yield ue;
    }
  }
}
