import { encodePayload, pb, tryDecode } from "../payloads.js";
import type { DeviceAccess, DeviceRequest, SwarmApi, SwarmHooks } from "../api.js";
import { backoffLengthOf } from "./backoff.js";
import { grantMetrics } from "./metrics.js";
import type { Settings } from "./options.js";

/** What a device remembers of one request, from when it first sends it. */
class Tries {
  /** Whether it has been rejected in this grant interval, and how often at a point. */
  repeated = false;
  rejects = 0;
  rejectsInAll = 0;
  /** The point that its next send is meant for. */
  point: number | undefined = undefined;

  constructor(readonly firstSentMs: number) {}
}

function isSound(reject: pb.GrantReject): boolean {
  const { backoffTimeMs, guardMs, nextPoint, nextPointInMs, gtiEndsInMs, nextGtiInMs } = reject;
  const values = [guardMs, nextPoint, nextPointInMs, gtiEndsInMs ?? 0, nextGtiInMs ?? 0];
  const isTime = (value: number) => value >= 0 && value < Infinity;
  return backoffTimeMs > 0 && isTime(backoffTimeMs) && values.every(isTime);
}

/** The devices' part: each works out from a reject when to come back. */
export function machines(swarm: SwarmApi, settings: Settings): SwarmHooks {
  const { clock, random, instruments, devices, network } = swarm;
  const lengthAfter = backoffLengthOf(settings.backoff, settings.bound, random.stream("length"));
  const sent = instruments.counter(grantMetrics.requests);
  const abandoned = instruments.counter(grantMetrics.abandoned);
  const backoffs = instruments.counter(grantMetrics.backoffs);
  const delay = instruments.histogram(grantMetrics.delay);
  const ofRequests = new WeakMap<DeviceRequest, Tries>();
  /** For what a device does on its own, such as a periodic update: only while it backs off. */
  const ofDevices = new Map<number, Tries>();
  const sending = new WeakMap<DeviceAccess, Tries>();

  function triesOf(access: DeviceAccess): Tries {
    const { request, device } = access;
    const known = request
      ? ofRequests.get(request)
      : (sending.get(access) ?? ofDevices.get(device));
    const tries = known ?? new Tries(clock.nowMs);
    if (request === undefined) {
      ofDevices.delete(device);
      sending.set(access, tries);
    } else if (known === undefined && clock.nowMs < request.deadlineMs) {
      ofRequests.set(request, tries);
      sent.add();
    }
    return tries;
  }

  /** Equations 1 to 4. Past the end of its grant interval, a device starts afresh in the next. */
  function timeToPointMs(reject: pb.GrantReject, tries: Tries): number {
    const length = reject.atPoint ? lengthAfter(++tries.rejects) : 1;
    const inMs = reject.nextPointInMs + (length - 1) * reject.backoffTimeMs;
    tries.repeated = inMs < (reject.gtiEndsInMs ?? Infinity);
    if (tries.repeated) return inMs;
    tries.rejects = 0;
    return reject.nextGtiInMs ?? Infinity;
  }

  return {
    requestExtension(access) {
      if (access.priority !== "low" || access.paged || access.procedure === "detach") return;
      const tries = triesOf(access);
      const { repeated, point } = tries;
      tries.point = undefined;
      const leftMs = (access.request?.deadlineMs ?? Infinity) - clock.nowMs;
      return encodePayload(pb.GrantRequest, {
        repeated,
        point,
        deadlineInMs: leftMs < Infinity ? leftMs : undefined,
        mtcClass: network.groups.indexOf(devices.groupOf(access.device)),
      });
    },

    chooseBackoff({ access }, extension) {
      const reject = tryDecode(pb.GrantReject, extension);
      if (reject === undefined || !isSound(reject)) return undefined;
      const tries = triesOf(access);
      if (reject.atPoint) tries.rejectsInAll++;
      const inMs = timeToPointMs(reject, tries);
      if (clock.nowMs + inMs >= (access.request?.deadlineMs ?? Infinity)) return "give-up";
      const steps = Math.round((inMs - reject.nextPointInMs) / reject.backoffTimeMs);
      tries.point = reject.nextPoint + steps;
      if (access.request === undefined) ofDevices.set(access.device, tries);
      return { waitMs: inMs - reject.guardMs + random.between(0, settings.spread) };
    },

    onRequestEnd(request, succeeded) {
      ofDevices.delete(request.device);
      const tries = ofRequests.get(request);
      if (tries === undefined) return;
      ofRequests.delete(request);
      if (!succeeded) return abandoned.add();
      delay.record(clock.nowMs - tries.firstSentMs);
      backoffs.add(tries.rejectsInAll);
    },
  };
}
