// A shield has one association to its MME for each eNodeB, and ends the two sides together.
// Between stormbed's own nodes one link stands for all of that, with these frames beside the messages.

/** No S1AP or protobuf message begins with this octet. */
const MARK = 0xff;
const HEADER_BYTES = 4;
const TYPES = ["message", "open", "close"] as const;

export interface ShieldFrame {
  readonly type: (typeof TYPES)[number];
  /** The cell of the eNodeB whose association it is. */
  readonly cell: number;
  readonly message: Uint8Array;
}

export function encodeFrame(
  type: ShieldFrame["type"],
  cell: number,
  message?: Uint8Array,
): Uint8Array {
  const frame = Buffer.allocUnsafe(HEADER_BYTES + (message?.length ?? 0));
  frame[0] = MARK;
  frame[1] = TYPES.indexOf(type);
  frame.writeUInt16BE(cell, 2);
  if (message !== undefined) frame.set(message, HEADER_BYTES);
  return frame;
}

/** Undefined for any other bytes. */
export function decodeFrame(bytes: Uint8Array): ShieldFrame | undefined {
  const type =
    bytes[0] === MARK && bytes.length >= HEADER_BYTES ? TYPES[bytes[1] ?? -1] : undefined;
  if (type === undefined) return undefined;
  const cell = ((bytes[2] ?? 0) << 8) | (bytes[3] ?? 0);
  return { type, cell, message: bytes.subarray(HEADER_BYTES) };
}
