import type { Counter } from "../../kernel/instruments.js";
import { isUnknownId, S1Cause, type ErrorIndication } from "../../protocol/messages/s1.js";
import { cellMetrics } from "../metrics.js";
import type { EnbCore } from "./core.js";
import type { MmePool } from "./mme-pool.js";
import type { UeSignalling } from "./ue-signalling.js";

/** Further causes are counted together. */
const CAUSES_MAX = 16;

/** Error Indications. Each is counted, and ends only a connection that the MME does not know. */
export class ErrorIndications {
  private readonly counters = new Map<string, Counter>();

  constructor(
    private readonly core: EnbCore,
    private readonly pool: MmePool,
    private readonly signalling: UeSignalling,
  ) {}

  receive(mme: string, message: ErrorIndication): void {
    const { cause, enbUeId, mmeUeId } = message;
    this.counterFor(mme, String(cause ?? "none")).add();
    if (isUnknownId(cause)) this.signalling.releaseNamed(mme, message, "errorIndication");
    else if (cause === S1Cause.wrongState && (enbUeId ?? mmeUeId) === undefined) {
      this.pool.onDisowned(mme);
    }
  }

  private counterFor(mme: string, given: string): Counter {
    const { env, labels } = this.core;
    const cause = this.counters.has(given) || this.counters.size < CAUSES_MAX ? given : "other";
    let counter = this.counters.get(cause);
    if (counter === undefined) {
      counter = env.instruments.counter(cellMetrics.errors, { ...labels, cause });
      this.counters.set(cause, counter);
      env.log.info("a first Error Indication with this cause", { mme, cause });
    }
    return counter;
  }
}
