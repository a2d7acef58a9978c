import type { WorkQueueView } from "../api.js";
import type { Options } from "./options.js";

const QUEUE_WAIT_MS_MAX = 1_000;

/** The default leaves half of the queue to those who are not rejected. */
export function isQueueCongested({ queueWait }: Options, queue: WorkQueueView): boolean {
  if (queueWait !== undefined) return queue.waitMs > queueWait;
  const isHalfFull = queue.waitMs > 0 && queue.length >= queue.lengthMax / 2;
  return isHalfFull || queue.waitMs > QUEUE_WAIT_MS_MAX;
}

type ForcedTime = Options["forced"][number];

export function forcedAt({ forced }: Options, nowMs: number): ForcedTime[] {
  return forced.filter((time) => nowMs >= time.at && nowMs < endOf(time));
}

export function endOf(time: ForcedTime): number {
  return time.at + time.for;
}

/** Whether congestion of these APNs, or without any of the whole MME, concerns a request. */
export function concerns(apns: readonly string[] | undefined, apn: string | undefined): boolean {
  return apns === undefined || (apn !== undefined && apns.includes(apn));
}
