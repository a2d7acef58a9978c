// Plain loops: on a few dozen octets they beat Buffer's native calls, and they make no views.

const SLAB_OCTETS = 8_192;
let slab = new ArrayBuffer(0);
let slabUsed = 0;

/** Zeroed room for a message. A small array of its own would be copied out at its first view. */
export function allocate(length: number): Uint8Array {
  if (slabUsed + length > slab.byteLength) {
    slab = new ArrayBuffer(Math.max(SLAB_OCTETS, length));
    slabUsed = 0;
  }
  slabUsed += length;
  return new Uint8Array(slab, slabUsed - length, length);
}

/** A copy of `length` octets, each taken from one character of latin1 `text`. */
export function octetsOf(text: string, start: number, length: number): Uint8Array {
  const octets = new Uint8Array(length);
  for (let i = 0; i < length; i++) octets[i] = text.charCodeAt(start + i);
  return octets;
}

export function copyOf(source: Uint8Array, start: number, length: number): Uint8Array {
  const copy = new Uint8Array(length);
  for (let i = 0; i < length; i++) copy[i] = source[start + i] ?? 0;
  return copy;
}

/** Changes and returns `target`. */
export function copyInto(target: Uint8Array, source: Uint8Array): Uint8Array {
  for (let i = 0; i < source.length; i++) target[i] = source[i] ?? 0;
  return target;
}

/** Changes and returns `target`. A shorter `mask` counts as padded with zeros. */
export function xorInto(target: Uint8Array, mask: Uint8Array): Uint8Array {
  const length = Math.min(target.length, mask.length);
  for (let i = 0; i < length; i++) target[i] = (target[i] ?? 0) ^ (mask[i] ?? 0);
  return target;
}

/** A copy of a 16-octet block, rotated towards its first octet. */
export function rotated(block: Uint8Array, octets: number): Uint8Array {
  const copy = new Uint8Array(16);
  for (let i = 0; i < 16; i++) copy[i] = block[(i + octets) & 15] ?? 0;
  return copy;
}

/** Big-endian, from at most 6 octets. */
export function readUint(source: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let i = start; i < end; i++) value = value * 256 + (source[i] ?? 0);
  return value;
}

/** Big-endian, into at most 6 octets. */
export function writeUint(target: Uint8Array, start: number, end: number, value: number): void {
  for (let i = end - 1, rest = value; i >= start; i--, rest = Math.floor(rest / 256)) {
    target[i] = rest & 0xff;
  }
}
