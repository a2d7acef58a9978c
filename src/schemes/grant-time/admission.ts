import type { Admission, MmeApi, MmeHooks, MmeRequest } from "../api.js";
import { pb, tryDecode } from "../payloads.js";
import { grantMetrics } from "./metrics.js";
import { Occupancy } from "./occupancy.js";
import { HOLD_MS_MAX, type Settings } from "./options.js";
import { RejectCounts } from "./reject-counts.js";
import { rejectOf } from "./rejects.js";
import { TimePoints } from "./time-points.js";
import { Timetable } from "./timetable.js";

const DEFER: Admission = { action: "defer" };
const FIRST_TRY = new pb.GrantRequest();
const NO_INTERVALS = new Timetable();

/** PDN and bearer requests follow on a connection that has had its grant. */
function opensConnection({ procedure }: MmeRequest): boolean {
  return procedure === "attach" || procedure === "service-request" || procedure === "tau";
}

/** The MME's part: phones pass, and machines are held for a time point or turned away. */
export function admission(mme: MmeApi, settings: Settings): MmeHooks {
  const { clock, instruments, devices, network } = mme;
  const { step, guard } = settings;
  const occupancy = new Occupancy(mme, settings);
  const counts = new RejectCounts(2 * devices.count);
  const points = new TimePoints(mme, settings, occupancy, counts);
  const intervals = new Map(Object.entries(settings.intervals));
  const timetables = new Map(
    network.groups.map((group) => [group, new Timetable(intervals.get(group.name))]),
  );
  const lateRetries = instruments.counter(grantMetrics.lateRetries);
  const turnedAway = {
    between: instruments.counter(grantMetrics.turnedAway, { reason: "between-points" }),
    outside: instruments.counter(grantMetrics.turnedAway, { reason: "outside-interval" }),
    forbidden: instruments.counter(grantMetrics.turnedAway, { reason: "forbidden" }),
  };

  function timetableOf(device: number | undefined, claimedClass = -1): Timetable {
    const group = device === undefined ? network.groups[claimedClass] : devices.groupOf(device);
    return (group && timetables.get(group)) ?? NO_INTERVALS;
  }

  function turnAway(reason: keyof typeof turnedAway, timetable: Timetable, guardMs = guard) {
    turnedAway[reason].add();
    return rejectOf(mme, timetable, { stepMs: step, guardMs, atPoint: false });
  }

  function admitMachine(request: MmeRequest, said: pb.GrantRequest, timetable: Timetable) {
    points.catchUp();
    if (!said.repeated) counts.clear(request);
    const isLate = (said.point ?? Infinity) < points.next;
    if (isLate) lateRetries.add();
    const { nowMs } = clock;
    const pointMs = points.next * step;
    const { fromMs, toMs } = timetable.grantIntervalAt(nowMs);
    if (nowMs < fromMs || pointMs >= toMs) return turnAway("outside", timetable);
    // On a link slower than the guard, a late retry that was sent back would be late for ever.
    const isRetry = said.repeated || typeof said.point === "number";
    if (points.isFull || pointMs - nowMs > (isRetry ? HOLD_MS_MAX : guard)) {
      return turnAway("between", timetable, isLate && step > HOLD_MS_MAX ? HOLD_MS_MAX : guard);
    }
    const leftMs = said.deadlineInMs ?? Infinity;
    const deadlineMs = Number.isNaN(leftMs) ? Infinity : nowMs + leftMs;
    points.hold({ request, timetable, rejects: counts.of(request), deadlineMs, hasPlace: false });
    return DEFER;
  }

  return {
    admit(request, extension) {
      if (request.exempt || !opensConnection(request)) return undefined;
      const said = tryDecode(pb.GrantRequest, extension);
      const timetable = timetableOf(request.device, said?.mtcClass);
      if (timetable.isForbiddenAt(clock.nowMs)) return turnAway("forbidden", timetable);
      return request.lowPriority ? admitMachine(request, said ?? FIRST_TRY, timetable) : undefined;
    },

    onQueueChange: () => points.feeder.feed(),

    onServed(device, request) {
      if (!opensConnection(request)) return;
      if (request.lowPriority && !request.exempt) {
        const { fromMs, toMs } = timetableOf(device).grantIntervalAt(clock.nowMs);
        occupancy.openWindow(device, fromMs <= clock.nowMs ? toMs : clock.nowMs);
      } else occupancy.addPhone(device);
      points.wake();
    },
  };
}
