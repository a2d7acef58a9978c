import type { Timer } from "../../kernel/clock.js";
import type { Counter, Histogram } from "../../kernel/instruments.js";
import { IdTable } from "../common/id-table.js";
import type { BackEndView } from "../hooks/mme.js";
import { backEndMetrics } from "../metrics.js";
import type { BackEndName } from "../settings.js";
import type { Connection, Connections, Step } from "./connections.js";
import type { MmeCore } from "./core.js";
import type { NasRequest } from "./request.js";

const SEQUENCE_SPACE = 2 ** 24;
const OUTSTANDING_MAX = 200_000;

export interface Query<Answer> {
  readonly connection: Connection;
  readonly request: NasRequest;
  transmit(sequence: number): void;
  /** With undefined if the time ran out. Not called once the connection has gone or moved on. */
  onAnswer(answer: Answer | undefined): void;
}

interface Outstanding<Answer> {
  readonly query: Query<Answer>;
  readonly step: Step;
  readonly sentMs: number;
  readonly timer: Timer;
}

/** An MME's requests to its HSS or its gateway. Each is sent once, and given up after a time. */
export class BackEndClient<Answer> implements BackEndView {
  answered = 0;
  responseMs = 0;
  private readonly table: IdTable<Outstanding<Answer>>;
  private readonly timedOut: Counter;
  private readonly wasted: Counter;
  private readonly response: Histogram;

  constructor(
    readonly name: BackEndName,
    readonly timeoutMs: number,
    private readonly core: Pick<MmeCore, "env" | "messenger" | "parts">,
    private readonly connections: Connections,
  ) {
    const { instruments, random } = core.env;
    this.table = new IdTable(1, SEQUENCE_SPACE, random.stream(`${name}-sequence`).next());
    this.timedOut = instruments.counter(backEndMetrics[name].timedOut);
    this.wasted = instruments.counter(backEndMetrics[name].wasted);
    this.response = instruments.histogram(backEndMetrics[name].response);
  }

  get waiting(): number {
    return this.table.size;
  }

  ask(query: Query<Answer>): void {
    const sequence = this.table.size < OUTSTANDING_MAX ? this.table.nextFree() : undefined;
    if (sequence === undefined) {
      this.core.messenger.discard("overflow");
      return query.onAnswer(undefined);
    }
    const { clock } = this.core.env;
    const step = { state: "consulting", request: query.request } as const;
    const timer = clock.after(this.timeoutMs, this.giveUp, sequence);
    this.table.set(sequence, { query, step, sentMs: clock.nowMs, timer });
    this.connections.rest(query.connection, step);
    query.transmit(sequence);
    this.tellSchemes();
  }

  onAnswer(sequence: number, answer: Answer): void {
    this.answered++;
    const sentMs = this.table.get(sequence)?.sentMs;
    if (sentMs !== undefined) {
      this.responseMs = this.core.env.clock.nowMs - sentMs;
      this.response.record(this.responseMs);
    }
    if (!this.end(sequence, answer)) this.wasted.add();
  }

  private readonly giveUp = (sequence: number): void => {
    this.timedOut.add();
    this.responseMs = this.timeoutMs;
    this.end(sequence, undefined);
  };

  /** False if no procedure waits for it any more. */
  private end(sequence: number, answer: Answer | undefined): boolean {
    const outstanding = this.table.get(sequence);
    if (outstanding === undefined) return false;
    const { query, step, timer } = outstanding;
    timer.cancel();
    this.table.delete(sequence);
    const isAwaited = query.connection.step === step;
    if (isAwaited) query.onAnswer(answer);
    this.tellSchemes();
    return isAwaited;
  }

  private tellSchemes(): void {
    for (const { hooks } of this.core.parts.all) hooks.onQueueChange?.();
  }
}
