import type { Random } from "../../kernel/random.js";
import { causeNumbered } from "../../protocol/access.js";
import type { RadioBodies, RrcConnectionRequest } from "../../protocol/messages/radio.js";
import { timersMs } from "../../protocol/timers.js";
import type { Failure } from "../common/request-tally.js";
import type { Cell } from "./cell.js";
import type { SwarmCore } from "./core.js";
import { Attempt, type Device, type Plan } from "./device.js";
import type { Population } from "./population.js";
import { RandomAccess } from "./random-access.js";

const RNTIS = 2 ** 30;
/** T3440 of TS 24.301: how long a UE waits for the network to release it. */
const RELEASE_WAIT_MS = 10_000;
/** The same, when the UE has said that it is done and the answer should come at once. */
const RELEASE_GUARD_MS = 2_000;

export interface RadioEvents {
  /** The connection failed before its procedure ended. `onClosed` follows. */
  onFailure(attempt: Attempt, failure: Failure): void;
  /** The device has no attempt any more. */
  onClosed(ue: Device): void;
}

/** The devices' RRC connections: how one begins and ends, and the only place that sends on it. */
export class Radio {
  private readonly attempts = new Map<number, Attempt>();
  private readonly access = new Map<Cell, RandomAccess>();
  private readonly ties: Random;
  private nextRnti: number;

  constructor(
    private readonly core: SwarmCore,
    population: Population,
    private readonly events: RadioEvents,
  ) {
    this.ties = core.env.random.stream("ties");
    this.nextRnti = core.env.random.stream("rnti").below(RNTIS);
    for (const cell of population.cells.values()) {
      this.access.set(cell, new RandomAccess(core, cell, this.onRandomAccess));
    }
  }

  randomAccessIn(cell: Cell | undefined): RandomAccess | undefined {
    return cell && this.access.get(cell);
  }

  /** The attempt that a cell's message names. One for a connection that is gone is harmless. */
  named(cell: Cell, rnti: number): Attempt | undefined {
    const attempt = this.attempts.get(rnti);
    return attempt?.ue.cell === cell ? attempt : undefined;
  }

  begin(ue: Device, plan: Plan): void {
    const attempt = new Attempt(ue, (this.nextRnti = (this.nextRnti + 1) % RNTIS), plan);
    ue.active.attempt = attempt;
    if (this.core.network.radio.model === "ideal" || plan.request?.errand) this.connect(attempt);
    else this.access.get(ue.cell)?.begin(attempt);
  }

  send<Kind extends keyof RadioBodies>(
    { ue }: Attempt,
    kind: Kind,
    body: RadioBodies[Kind],
    nas?: string,
  ): void {
    const { enb } = ue.cell.settings;
    if (ue.index === this.core.traced) this.trace("ue", enb, kind, nas);
    this.core.air.send(enb, kind, body);
  }

  noteReceived(ue: Device, kind: string, nas?: string): void {
    if (ue.index === this.core.traced) this.trace(ue.cell.settings.enb, "ue", kind, nas);
  }

  /** Replaces the timer of the attempt's last step. */
  setTimer(attempt: Attempt, delayMs: number, onExpiry: (attempt: Attempt) => void): void {
    attempt.timer?.cancel();
    attempt.timer = this.core.env.clock.after(delayMs, onExpiry, attempt);
  }

  /** False for a repeated message. */
  onSetup(attempt: Attempt): boolean {
    if (attempt.state !== "connecting") return false;
    attempt.state = "signalling";
    attempt.ue.group.connected++;
    attempt.ue.t3412?.cancel();
    return true;
  }

  /** `failure` is the reason, should the release cut a procedure short. */
  onRelease(attempt: Attempt, failure: Failure): void {
    const { state } = attempt;
    this.core.meter.fail(attempt, failure);
    if (state === "connecting" || state === "signalling") this.events.onFailure(attempt, failure);
    this.close(attempt);
  }

  hold(attempt: Attempt, holdMs: number): void {
    attempt.state = "holding";
    this.setTimer(attempt, holdMs, this.end);
  }

  /** The device has nothing more to say. */
  readonly end = (attempt: Attempt): void => {
    attempt.state = "ending";
    this.setTimer(attempt, RELEASE_GUARD_MS, this.abort);
    this.send(attempt, "connectionEnded", { rnti: attempt.rnti });
  };

  awaitRelease(attempt: Attempt): void {
    attempt.state = "ending";
    this.setTimer(attempt, RELEASE_WAIT_MS, this.abort);
  }

  /** Leaves at once, from any step. The outcome is the caller's to record. */
  readonly abort = (attempt: Attempt): void => {
    if (attempt.inRandomAccess) this.access.get(attempt.ue.cell)?.cancel(attempt);
    else this.send(attempt, "connectionEnded", { rnti: attempt.rnti, radioLinkLost: true });
    this.close(attempt);
  };

  /** The cell has gone silent. Those in random access stay until it is back. */
  loseCell(cell: Cell): void {
    for (const attempt of [...this.attempts.values()]) {
      if (attempt.ue.cell === cell) this.onRelease(attempt, "radio");
    }
  }

  close(attempt: Attempt): void {
    const { ue, state } = attempt;
    if (state === "closed") return;
    if (!attempt.inRandomAccess && state !== "connecting") ue.group.connected--;
    attempt.state = "closed";
    this.core.meter.fail(attempt, "radio");
    attempt.timer?.cancel();
    attempt.handover?.cancel();
    this.attempts.delete(attempt.rnti);
    ue.active.attempt = undefined;
    this.events.onClosed(ue);
  }

  private readonly fail = (attempt: Attempt): void => {
    this.events.onFailure(attempt, "radio");
    this.close(attempt);
  };

  private readonly onRandomAccess = (attempt: Attempt, granted: boolean): void => {
    for (const { hooks } of this.core.parts.all)
      hooks.onRandomAccess?.(attempt, granted, attempt.transmissions);
    if (!granted) return this.fail(attempt);
    this.noteReceived(attempt.ue, "randomAccessResponse");
    this.connect(attempt);
  };

  private connect(attempt: Attempt): void {
    attempt.state = "connecting";
    this.attempts.set(attempt.rnti, attempt);
    attempt.timer = this.core.env.clock.byLot(this.ties.next(), this.requestConnection, attempt);
  }

  private readonly requestConnection = (attempt: Attempt): void => {
    const { ue, rnti } = attempt;
    this.setTimer(attempt, timersMs.T300, this.fail);
    const request: RrcConnectionRequest = {
      rnti,
      establishmentCause: causeNumbered(attempt.cause),
      sTmsi: ue.mTmsi === undefined ? undefined : { mmeCode: ue.mmeCode, mTmsi: ue.mTmsi },
      traced: ue.index === this.core.traced,
      extensions: this.core.parts.gather((hooks) => hooks.connectionExtension?.(attempt)),
    };
    this.send(attempt, "rrcConnectionRequest", request);
  };

  private trace(from: string, to: string, message: string, nas: string | undefined): void {
    const { env } = this.core;
    env.trace({ atMs: env.clock.nowMs, from, to, message, ...(nas && { nas }) });
  }
}
