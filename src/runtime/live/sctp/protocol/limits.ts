/** Offered in each direction. NextEPC answers on streams up to 29, whatever was agreed. */
export const STREAMS = 30;
export const MESSAGE_BYTES_MAX = 65_536;
export const BACKLOG_BYTES_MAX = 8 * 2 ** 20;
export const BACKLOG_MESSAGES_MAX = 2 ** 18;
export const RECEIVE_WINDOW_BYTES = 2 ** 20;
/** How far a chunk may be ahead of the oldest one that is missing, at both ends. */
export const CHUNKS_AHEAD_MAX = 16_384;
const SHUTDOWN_STALL_MS_MAX = 5_000;
const SHUTDOWN_MS_MAX = 30_000;

/** When a shutdown ends with an ABORT, unless the peer takes more of the backlog before. */
export function giveUpTimeMs(beganMs: number, progressMs: number): number {
  return Math.min(beganMs + SHUTDOWN_MS_MAX, progressMs + SHUTDOWN_STALL_MS_MAX);
}

/** Anything but "queued" means that the message was dropped. */
export type SendResult = "queued" | "backlog-full" | "down";

/** Throws for what only a fault of the caller can cause. */
export function checkMessage(message: Uint8Array, stream: number, streams: number): void {
  if (message.length === 0 || message.length > MESSAGE_BYTES_MAX) {
    throw new RangeError(`An SCTP message has 1 to ${MESSAGE_BYTES_MAX} bytes: ${message.length}`);
  }
  if (!Number.isInteger(stream) || stream < 0 || stream >= streams) {
    throw new RangeError(`The association has streams 0 to ${streams - 1}, and not ${stream}`);
  }
}

export function fitsBacklog(bytes: number, messages: number, message: Uint8Array): boolean {
  return bytes + message.length <= BACKLOG_BYTES_MAX && messages < BACKLOG_MESSAGES_MAX;
}
