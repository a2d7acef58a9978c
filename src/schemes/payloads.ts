// The built-in schemes' own messages, from proto/schemes/. A user's scheme brings its own encoding.
import protobuf, { type Reader, type Writer } from "protobufjs/minimal.js";

export { stormbed as pb } from "../protocol/generated/messages.js";

const SLAB_BYTES = 16_384;
const SLAB_ROOM_BYTES = 1_024;

const writer = new protobuf.Writer();
let slab = new Uint8Array(0);

/** Cut from a shared slab: the type's own `encode` makes a buffer for each, which costs more. */
export function encodePayload<Body>(
  type: { encode(body: Body, writer: Writer): Writer },
  body: Body,
): Uint8Array {
  if (writer.buf !== slab || slab.length - writer.pos < SLAB_ROOM_BYTES) {
    slab = new Uint8Array(SLAB_BYTES);
    Object.assign(writer, { buf: slab, pos: 0, view: null });
  }
  const start = writer.pos;
  type.encode(body, writer);
  return writer.buf.subarray(start, writer.pos);
}

/** A payload came over a link, and so may be anything. */
export function tryDecode<Message>(
  type: { decode(reader: Reader): Message },
  payload: Uint8Array | undefined,
): Message | undefined {
  try {
    return payload && type.decode(new protobuf.Reader(payload));
  } catch {
    return undefined;
  }
}
