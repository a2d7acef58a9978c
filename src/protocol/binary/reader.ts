// What a reader throws. Each is made once, as bad input must not cost a stack trace.
export const MALFORMED = new Error("The bytes break the encoding's rules");
export const NOT_UNDERSTOOD = new Error("The value is well formed, but has no place in the model");

/** Lets through whatever is not the input's fault. */
export function rethrowOwnFault(error: unknown): void {
  if (error !== MALFORMED && error !== NOT_UNDERSTOOD) throw error;
}

/** Reads bits, high bit first, and never past `end`. */
export class Reader {
  /** In bits, as is `end`. */
  position = 0;
  end: number;
  /** How grave the gravest part was that had to be skipped. Each codec has its own scale. */
  skipped = 0;

  constructor(readonly bytes: Uint8Array) {
    this.end = bytes.length << 3;
  }

  /** At most 24. */
  bits(count: number): number {
    const { bytes, position } = this;
    if (position + count > this.end) throw MALFORMED;
    this.position = position + count;
    let at = position >> 3;
    let word = bytes[at] as number;
    let held = 8 - (position & 7);
    for (; held < count; held += 8) word = (word << 8) | (bytes[++at] as number);
    return (word >> (held - count)) & ((1 << count) - 1);
  }

  /** Aligns and passes `count` octets. Returns the index of the first. */
  take(count: number): number {
    const at = (this.position + 7) >> 3;
    const next = (at + count) << 3;
    if (next > this.end) throw MALFORMED;
    this.position = next;
    return at;
  }

  /** Aligns first, as do `uint` and `view`. */
  octet(): number {
    return this.bytes[this.take(1)] as number;
  }

  uint(count: number): number {
    const { bytes } = this;
    let value = 0;
    for (let at = this.take(count), end = at + count; at < end; at++) {
      value = value * 256 + (bytes[at] as number);
    }
    return value;
  }

  view(count: number): Uint8Array {
    const { bytes } = this;
    return new Uint8Array(bytes.buffer, bytes.byteOffset + this.take(count), count);
  }

  /** One character for each octet. */
  text(count: number): string {
    let text = "";
    for (let at = this.take(count), end = at + count; at < end; at++) {
      text += String.fromCharCode(this.bytes[at] as number);
    }
    return text;
  }

  octetsLeft(): number {
    return (this.end - this.position) >> 3;
  }

  /** Confines reading to the next `count` octets. Returns what `leave` needs. */
  enter(count: number): number {
    const outerEnd = this.end;
    const at = this.take(count);
    this.end = this.position;
    this.position = at << 3;
    return outerEnd;
  }

  /** Goes on after the octets that were entered, however many of them were read. */
  leave(outerEnd: number): void {
    this.position = this.end;
    this.end = outerEnd;
  }
}
