// A model by arithmetic alone. In a burst, the server that is slowest spaces the answers out.
import type { BackEndName, UeProcedure } from "../../nodes/settings.js";
import type { Percentiles } from "../../results/summary.js";
import { type BackEndModel, type Model, NO_TIMEOUT_MS, WORK_MS_MIN } from "./model.js";
import type { Observation } from "./observation.js";
import { bestBurst, lightOf, type Sample, samplesOf, saturatedRate } from "./sample.js";
import { followUpsOf } from "../../scenario/offered-load.js";
import { timersMs } from "../../protocol/timers.js";

/** A back end shows only if it is this much slower than all that comes before it. */
const SLOWER = 1.12;
/** Later messages are taken as free if they wait for less than this share of a burst. */
const FREE_SHARE = 0.08;
const DELAY_MS_MIN = { s1: 0.25, backEnd: 1 };
/** What the MME tells a device when it has given a back end up. */
const TIMEOUT_CAUSES = { hss: "emm-17", gateway: "esm-38" };

const mean = (values: Percentiles | undefined): number => values?.mean ?? 0;
const median = (values: Percentiles | undefined): number => values?.p50 ?? 0;

/** The waits of a burst are evenly spread, so their upper half gives the gap, whatever the delay. */
function spacingMs(waits: Percentiles | undefined): number {
  if (waits === undefined) return 0;
  return waits.count < 3
    ? waits.max / waits.count
    : (2 * (waits.max - waits.mean)) / (waits.count - 1);
}

function queueOf(samples: readonly Sample[], mmes: number): number {
  const bursts = samplesOf(samples, "burst", "service-request");
  const lossy = bursts.find(({ seen }) => seen.unanswered > 0);
  if (lossy !== undefined) return Math.max(0, lossy.seen.succeeded / mmes - 1);
  const lostSome = samples.some(
    ({ step, seen }) => step.kind === "overload" && seen.unanswered > 0,
  );
  return lostSome ? Math.max(...bursts.map(({ step }) => step.devices)) / mmes : Infinity;
}

function backEndOf(
  name: BackEndName,
  workMs: number,
  overload: Observation | undefined,
): BackEndModel {
  const waits = name === "hss" ? overload?.authenticationMs : overload?.acceptMs;
  const found = { workMs, delayMs: 0, queueMs: Infinity, timeoutMs: NO_TIMEOUT_MS };
  if (workMs === 0 || !overload?.rejects[TIMEOUT_CAUSES[name]]) return found;
  const timeoutMs = Math.min(NO_TIMEOUT_MS, Math.max(1, median(overload.rejectMs)));
  // If some waited for nearly the time-out and were served, the queue is at least that long.
  const longestMs = waits?.max ?? 0;
  return {
    ...found,
    timeoutMs,
    queueMs: longestMs < 0.9 * timeoutMs ? longestMs : 1.5 * timeoutMs,
  };
}

/** Gives the model the delays that are left of the light step's waits, once its work is taken off. */
export function withDelays(model: Model, samples: readonly Sample[]): Model {
  const light = lightOf(samples);
  const { workMs, followUpMs } = model;
  const oneWayMs = (median(light?.callsMs) - workMs["service-request"]) / 2;
  const s1DelayMs = oneWayMs < DELAY_MS_MIN.s1 ? 0 : oneWayMs;
  const delayed = (name: BackEndName, waitMs: number): BackEndModel | undefined => {
    const backEnd = model[name] ?? backEndOf(name, 0, undefined);
    const delayMs = Math.max(0, waitMs - 2 * s1DelayMs - backEnd.workMs);
    const isNotable = backEnd.workMs > 0 || delayMs > DELAY_MS_MIN.backEnd + 0.05 * waitMs;
    return isNotable ? { ...backEnd, delayMs } : undefined;
  };
  return {
    ...model,
    s1DelayMs,
    hss: delayed("hss", median(light?.authenticationMs) - (workMs.attach ?? 0)),
    gateway: delayed("gateway", median(light?.apnMs) + median(light?.acceptMs) - followUpMs),
  };
}

/** An MME that repeats a message rescues some attaches that lost one, after T3460. */
function retransmits(overload: Observation | undefined): boolean {
  if (overload === undefined || overload.stoppedMidway === 0) return true;
  const { authenticationMs, securityModeMs } = overload;
  return [authenticationMs, securityModeMs].some(
    (waits) => (waits?.max ?? 0) > 0.95 * timersMs.T3460,
  );
}

export function firstGuess(samples: readonly Sample[], mmes: number): Model {
  const atOneMme = (ms: number): number => Math.max(WORK_MS_MIN, ms * mmes);
  const workOf = (procedure: UeProcedure): number | undefined => {
    const burst = bestBurst(samples, procedure);
    return burst && atOneMme(spacingMs(burst.seen.latencyMs));
  };
  const light = lightOf(samples);
  const burst = bestBurst(samples, "attach")?.seen;
  const count = burst?.succeeded ?? 1;
  const callMs = workOf("service-request") ?? WORK_MS_MIN;

  const challengeMs = spacingMs(burst?.authenticationMs);
  const behindMs = (mean(burst?.callsMs) - median(light?.callsMs)) / count;
  const hssShows = !!burst?.callsMs.count && challengeMs > SLOWER * behindMs;
  const attachMs = atOneMme(hssShows ? behindMs : challengeMs);
  // The last of these waits for all Authentication Responses, and the first for all requests.
  const laterMs = mean(burst?.securityModeMs) - median(light?.securityModeMs);
  const arePriced = laterMs > FREE_SHARE * count * (attachMs / mmes);
  const unloadedMs = Math.min(attachMs, median(light?.securityModeMs));
  const followUpMs = arePriced
    ? atOneMme(Math.max(0.1 * unloadedMs, (2 * laterMs) / count - attachMs / mmes))
    : 0;
  const wholeMs = ((burst?.latencyMs.max ?? 0) - median(light?.latencyMs)) / Math.max(1, count - 1);
  const beforeMs = Math.max(challengeMs, (attachMs + 2 * followUpMs) / mmes);
  const acceptsWait = mean(burst?.acceptMs) - median(light?.acceptMs) > 1.5 * laterMs;
  const gatewayShows = acceptsWait && wholeMs > SLOWER * beforeMs;

  const [overload] = samplesOf(samples, "overload", "attach");
  const others = (["tau", "detach", "pdn-connect", "bearer-request"] as const).flatMap((name) => {
    const workMs = workOf(name);
    return workMs === undefined ? [] : [[name, workMs] as const];
  });
  const model = {
    mmes,
    workMs: { attach: attachMs, "service-request": callMs, ...Object.fromEntries(others) },
    followUpMs,
    queue: queueOf(samples, mmes),
    retransmits: retransmits(overload?.seen),
    s1DelayMs: 0,
    hss: hssShows ? backEndOf("hss", challengeMs, overload?.seen) : undefined,
    gateway: gatewayShows ? backEndOf("gateway", wholeMs, overload?.seen) : undefined,
  };
  return withDelays(model, samples);
}

/** For a core whose parts share one processor: one server, which does all the work of a procedure. */
export function oneServerGuess(guess: Model, samples: readonly Sample[]): Model {
  const wholeMs = (procedure: UeProcedure): number => {
    const last = samplesOf(samples, "steady", procedure).at(-1);
    return last ? (1_000 * guess.mmes) / (saturatedRate(last, samples) ?? last.step.perSecond) : 0;
  };
  const callMs = wholeMs("service-request");
  const followUpMs = callMs / (1 + followUpsOf("service-request"));
  const attach = Math.max(followUpMs, wholeMs("attach") - followUpsOf("attach") * followUpMs);
  const workMs = { ...guess.workMs, attach, "service-request": followUpMs };
  return withDelays({ ...guess, workMs, followUpMs, hss: undefined, gateway: undefined }, samples);
}
