import type { Admission, MmeApi } from "../api.js";
import { encodePayload, pb } from "../payloads.js";
import type { Timetable } from "./timetable.js";

/** Rejects that cost work may fill this much of the queue. The rest is for phones. */
const QUEUE_SHARE_MAX = 0.5;
/** Nor may they keep a phone waiting for longer, however long the queue is. */
const QUEUE_WAIT_MS_MAX = 2_000;

export interface Timing {
  readonly stepMs: number;
  readonly guardMs: number;
  readonly atPoint: boolean;
}

/** A reject that tells a machine when the next time points are. */
export function rejectOf(mme: MmeApi, timetable: Timetable, timing: Timing): Admission {
  const { queue, network, clock } = mme;
  const isCrowded =
    queue.length > QUEUE_SHARE_MAX * queue.lengthMax || queue.waitMs > QUEUE_WAIT_MS_MAX;
  if (network.mme.costs.reject > 0 && isCrowded) return { action: "drop" };

  const { stepMs, guardMs, atPoint } = timing;
  const { nowMs } = clock;
  const firstPointFrom = (timeMs: number) => Math.ceil((timeMs + guardMs) / stepMs);
  const nextPoint = firstPointFrom(nowMs);
  const nextPointInMs = nextPoint * stepMs - nowMs;
  const reject: pb.GrantReject.$Properties = {
    atPoint,
    backoffTimeMs: stepMs,
    guardMs,
    nextPoint,
    nextPointInMs,
  };
  const { fromMs, toMs } = timetable.grantIntervalAt(nowMs);
  if (toMs < Infinity) {
    const isOpen = fromMs <= nowMs;
    const nextFromMs = isOpen ? timetable.grantIntervalAt(toMs).fromMs : fromMs;
    reject.gtiEndsInMs = isOpen ? toMs - nowMs : 0;
    reject.nextGtiInMs = firstPointFrom(nextFromMs) * stepMs - nowMs;
  }
  // T3346 cannot carry the wait exactly, but keeps the MME from detaching the device meanwhile.
  const backoffMs = reject.nextGtiInMs ?? undefined;
  return { action: "reject", backoffMs, extension: encodePayload(pb.GrantReject, reject) };
}
