// Chooses each step from what the earlier ones showed, so that the load grows no further than needed.
import type { UeProcedure } from "../../nodes/settings.js";
import { RunError } from "../../runtime/runtime.js";
import { limits } from "../../scenario/limits.js";
import { firstGuess } from "./first-guess.js";
import { limitOf } from "./model.js";
import type { Observation } from "./observation.js";
import { burstStep, lightStep, overloadStep, type Rate, steadyStep, type Step } from "./steps.js";
import type { Subject } from "./subject.js";
import { isWhole, type Sample, saturatedRate } from "./sample.js";

const BURST = { first: 12, growth: 4, enoughMs: 2_000, drainMs: { min: 1_500, max: 12_000 } };
/** Attaches need no larger burst: one of calls finds the queue. */
const ATTACH_BURST_MAX = 400;
const OTHER_BURST_MAX = 200;
const STEADY = { overMs: 4_000, requestsMax: 1_200, stepsMax: 5, callersMax: 400 };
/** Shares of the rate that the bursts suggest, which is too high if a release takes much work. */
const LADDERS = {
  attach: { first: 0.5, growth: 1.6 },
  "service-request": { first: 0.65, growth: 2 },
};
/** Shares of the rates that the ladders found. */
const SHARES = { overload: 3, trickle: 0.3, calls: 0.05 };
const CALLS_PER_SECOND_MAX = 10;
/** Leaves room for the overload within what a scenario may ask for. */
const LADDER_TOP_PER_SECOND = limits.ratePerSecond / (2 * SHARES.overload);

export class Survey {
  readonly samples: Sample[] = [];
  private callsPerSecond = 1;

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
    const callRate = await this.ladder(
      "service-request",
      limitOf(guess, "service-request").perSecond,
    );
    this.callsPerSecond = Math.min(CALLS_PER_SECOND_MAX, Math.ceil(SHARES.calls * callRate));
    const attachRate = await this.ladder("attach", limitOf(guess, "attach").perSecond);
    const flood = this.rateOf(
      "attach",
      SHARES.overload * attachRate,
      1 - (1.5 * SHARES.trickle) / SHARES.overload,
    );
    const trickle = {
      perSecond: SHARES.trickle * attachRate,
      overMs: Math.ceil(1.5 * flood.overMs),
    };
    await this.take(overloadStep(flood, trickle));
  }

  /** Steady loads, each higher, until one is more than the MME serves. Gives the rate that it served. */
  private async ladder(procedure: keyof typeof LADDERS, guessPerSecond: number): Promise<number> {
    const { first, growth } = LADDERS[procedure];
    let perSecond = first * guessPerSecond;
    for (let steps = 1; ; steps++, perSecond *= growth) {
      perSecond = Math.min(perSecond, LADDER_TOP_PER_SECOND);
      const sample = await this.take(steadyStep(procedure, this.rateOf(procedure, perSecond)));
      const served = saturatedRate(sample, this.samples);
      if (served !== undefined) return served;
      if (steps === STEADY.stepsMax || perSecond === LADDER_TOP_PER_SECOND) return perSecond;
    }
  }

  /** An attach takes a SIM of its own. A phone may call again, which keeps the warm-up short. */
  private rateOf(procedure: UeProcedure, perSecond: number, simShare = 1): Rate {
    const { devicesMax: sims } = this.subject;
    const requests = Math.min(
      STEADY.requestsMax,
      procedure === "attach" ? simShare * sims : Infinity,
    );
    return {
      perSecond,
      overMs: Math.min(STEADY.overMs, (1_000 * requests) / perSecond),
      devicesMax: procedure === "attach" ? sims : Math.min(sims, STEADY.callersMax),
      callsPerSecond: this.callsPerSecond,
    };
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
