import protobuf, { type Writer } from "protobufjs/minimal.js";

const SLAB_BYTES = 16_384;
const SLAB_ROOM_BYTES = 1_536;

/** Messages are cut from a shared slab, because an array for each would cost more than encoding. */
export const writer: Writer = new protobuf.Writer();

let slab = new Uint8Array(0);
let slabMemory = slab.buffer;

/** Where the next message starts. */
export function begin(): number {
  if (writer.buf !== slab || slab.length - writer.pos < SLAB_ROOM_BYTES) {
    slab = new Uint8Array(SLAB_BYTES);
    slabMemory = slab.buffer;
    Object.assign(writer, { buf: slab, pos: 0, view: null });
  }
  return writer.pos;
}

/** `subarray` is slower, so it serves only when the writer has outgrown the slab. */
export function writtenSince(start: number): Uint8Array {
  if (writer.buf !== slab) return writer.buf.subarray(start, writer.pos);
  return new Uint8Array(slabMemory, start, writer.pos - start);
}
