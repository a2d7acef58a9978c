import { EncodingError } from "../messages/codec.js";

/** The longest message that is written or read. */
export const MESSAGE_BYTES_MAX = 65_535;

const SLAB_BYTES = 16_384;
const SLAB_ROOM_BYTES = 1_536;
/** Up to here a loop beats `set`. */
const SHORT_COPY_BYTES = 12;

/**
 * Writes bits, high bit first. Messages are cut from a shared slab, because an array for each
 * would cost more than encoding. No write checks for room: an array drops what lies past its end,
 * and `message` then starts again on a slab that is large enough.
 */
export class Writer {
  bytes = new Uint8Array(SLAB_BYTES);
  /** In bits. */
  position = 0;
  private memory = this.bytes.buffer;
  private kind = "";

  message<Body>(
    kind: string,
    layout: { write(writer: Writer, body: Body): void },
    body: Body,
  ): Uint8Array {
    this.kind = kind;
    if (this.bytes.length - this.align() < SLAB_ROOM_BYTES) this.renew(SLAB_BYTES);
    const start = this.position >> 3;
    layout.write(this, body);
    const end = this.align();
    const length = end - start;
    this.checkLength(length);
    if (end <= this.bytes.length) return new Uint8Array(this.memory, start, length);
    this.renew(length + SLAB_BYTES);
    return this.message(kind, layout, body);
  }

  /** At most 24 bits, which must hold `value`. */
  bits(value: number, count: number): void {
    const { bytes, position } = this;
    const used = position & 7;
    let at = position >> 3;
    let word = value << (32 - used - count);
    if (used !== 0) word |= (bytes[at] as number) << 24;
    for (let left = used + count; left > 0; left -= 8) {
      bytes[at++] = word >>> 24;
      word <<= 8;
    }
    this.position = position + count;
  }

  /** Pads with zero bits, and returns the index of the next octet. */
  align(): number {
    const at = (this.position + 7) >> 3;
    this.position = at << 3;
    return at;
  }

  /** Aligns, and writes a number of up to 32 bits in `count` octets. */
  uint(value: number, count: number): void {
    const { bytes } = this;
    let at = (this.position + 7) >> 3;
    for (let shift = (count - 1) << 3; shift >= 0; shift -= 8) bytes[at++] = value >>> shift;
    this.position = at << 3;
  }

  /** Aligns first. */
  octets(source: Uint8Array): void {
    const { bytes } = this;
    const { length } = source;
    const at = this.align();
    if (length <= SHORT_COPY_BYTES) {
      for (let index = 0; index < length; index++) bytes[at + index] = source[index] as number;
    } else {
      this.checkLength(length);
      if (at + length <= bytes.length) bytes.set(source, at);
    }
    this.position = (at + length) << 3;
  }

  refuse(field: string, problem: string): never {
    throw new EncodingError(`${this.kind}: ${field} ${problem}`);
  }

  checkInteger(field: string, value: number, min: number, max: number): void {
    const isInRange = value >= min && value <= max && Number.isInteger(value);
    if (!isInRange) this.refuseInteger(field, value, min, max);
  }

  checkSize(field: string, size: number, min: number, max: number, unit: string): void {
    if (size >= min && size <= max) return;
    this.refuse(field, `must have ${min === max ? min : `${min} to ${max}`} ${unit}, not ${size}`);
  }

  /** Apart from the check, which so stays small enough to be inlined. */
  private refuseInteger(field: string, value: number, min: number, max: number): never {
    this.refuse(field, `must be an integer from ${min} to ${max}, not ${value}`);
  }

  private checkLength(length: number): void {
    if (length > MESSAGE_BYTES_MAX) {
      this.refuse("the message", `is longer than ${MESSAGE_BYTES_MAX} octets`);
    }
  }

  private renew(size: number): void {
    this.bytes = new Uint8Array(size);
    this.memory = this.bytes.buffer;
    this.position = 0;
  }
}
