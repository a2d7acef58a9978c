// Chooses each step from what the earlier ones showed, so that the load grows no further than needed.
import type { UeProcedure } from "../../nodes/settings.js";
import { RunError } from "../../runtime/runtime.js";
import { firstGuess } from "./first-guess.js";
import { limitOf } from "./model.js";
import type { Observation } from "./observation.js";
import { burstStep, lightStep, overloadStep, steadyStep, type Step } from "./steps.js";
import type { Subject } from "./subject.js";

const BURST = { first: 12, growth: 4, enoughMs: 2_000, drainMs: { min: 1_500, max: 12_000 } };
/** Attaches need no larger burst: one of calls finds the queue. */
const ATTACH_BURST_MAX = 400;
const OTHER_BURST_MAX = 200;
const STEADY = { overMs: 4_000, requestsMax: 1_200 };
/** Shares of the rate that the bursts suggest. */
const SHARES = { below: 0.7, above: 1.3, overload: 3, trickle: 0.3, calls: 0.05 };
const CALLS_PER_SECOND_MAX = 10;

export interface Sample {
  readonly step: Step;
  readonly seen: Observation;
}

export const isWhole = ({ seen }: Sample): boolean => seen.succeeded === seen.requested;

export class Survey {
  readonly samples: Sample[] = [];

  constructor(
    private readonly subject: Subject,
    private readonly measure: (step: Step) => Promise<Observation>,
  ) {}

  /** The steps that may leave a real MME in a bad state come last. */
  async run(): Promise<void> {
    const { seen } = await this.take(lightStep());
    if (seen.succeeded < seen.requested || seen.callsMs.count === 0) {
      const what = seen.succeeded < seen.requested ? "attaches" : "service requests";
      throw new RunError(`${what} fail even one at a time; stormbed probe says why`);
    }
    const calls = await this.bursts("service-request", Infinity);
    const size = Math.min(OTHER_BURST_MAX, calls?.step.devices ?? BURST.first);
    for (const [procedure, apn] of this.otherProcedures()) {
      await this.take(burstStep(procedure, size, BURST.drainMs.max / 2, apn));
    }
    await this.bursts("attach", ATTACH_BURST_MAX);

    const guess = firstGuess(this.samples, this.subject.plan.network.mmes.length);
    const callRate = limitOf(guess, "service-request").perSecond;
    const attachRate = limitOf(guess, "attach").perSecond;
    const rate = (perSecond: number, requestsMax = STEADY.requestsMax) => ({
      perSecond,
      overMs: Math.min(STEADY.overMs, (1_000 * requestsMax) / perSecond),
      devicesMax: this.subject.devicesMax,
      callsPerSecond: Math.min(CALLS_PER_SECOND_MAX, Math.ceil(SHARES.calls * callRate)),
    });
    const { devicesMax } = this.subject;
    const attaches = Math.min(STEADY.requestsMax, devicesMax);
    await this.take(steadyStep("attach", rate(SHARES.below * attachRate, attaches / 2)));
    await this.take(steadyStep("service-request", rate(SHARES.above * callRate)));
    await this.take(steadyStep("attach", rate(SHARES.above * attachRate, attaches)));
    const flood = rate(SHARES.overload * attachRate, 0.85 * attaches);
    const trickle = {
      perSecond: SHARES.trickle * attachRate,
      overMs: Math.ceil(1.5 * flood.overMs),
    };
    await this.take(overloadStep(flood, trickle));
  }

  /** Session requests need an APN that works, so they are tried only where the scenario has them. */
  private otherProcedures(): Map<UeProcedure, string | undefined> {
    const procedures = new Map<UeProcedure, string | undefined>([
      ["tau", undefined],
      ["detach", undefined],
    ]);
    for (const { procedures: used, apn } of this.subject.plan.traffic) {
      if (used.includes("pdn-connect")) procedures.set("pdn-connect", apn);
      if (used.includes("bearer-request")) procedures.set("bearer-request", undefined);
    }
    return procedures;
  }

  /** Ever larger, until one loses a request or lasts long enough. Gives the largest that lost none. */
  private async bursts(procedure: UeProcedure, sizeMax: number): Promise<Sample | undefined> {
    const most = Math.min(sizeMax, this.subject.devicesMax);
    let whole: Sample | undefined;
    let [size, drainMs] = [BURST.first, BURST.drainMs.max / 2];
    for (;;) {
      const sample = await this.take(burstStep(procedure, size, drainMs));
      if (!isWhole(sample)) return whole ?? this.smallerBurst(sample);
      whole = sample;
      const tookMs = sample.seen.latencyMs.max;
      const growth = Math.min(BURST.growth, (1.5 * BURST.enoughMs) / tookMs, most / size);
      if (growth < 1.5) return whole;
      size = Math.floor(size * growth);
      drainMs = Math.min(BURST.drainMs.max, BURST.drainMs.min + 1.5 * growth * tookMs);
    }
  }

  /** For an MME whose queue is shorter than the first burst. */
  private async smallerBurst({ step, seen }: Sample): Promise<Sample> {
    const size = Math.max(1, Math.floor(seen.succeeded / 2));
    return this.take(burstStep(step.procedure, size, step.drainMs));
  }

  private async take(step: Step): Promise<Sample> {
    const sample = { step, seen: await this.measure(step) };
    this.samples.push(sample);
    return sample;
  }
}
