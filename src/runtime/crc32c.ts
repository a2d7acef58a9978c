const POLYNOMIAL = 0x82f63b78;
const SLICES = 8;

/** Slice n holds the checksum of each byte followed by n zero bytes. */
const table = new Int32Array(SLICES * 256).map((_, index) => {
  let crc = index & 0xff;
  for (let bits = 8 * (1 + (index >>> 8)); bits > 0; bits--) {
    crc = crc & 1 ? (crc >>> 1) ^ POLYNOMIAL : crc >>> 1;
  }
  return crc;
});

function lookUp(slice: number, byte: number | undefined): number {
  return table[(slice << 8) | ((byte ?? 0) & 0xff)] ?? 0;
}

/** SCTP's checksum (RFC 9260 appendix A), eight bytes a step: Node has none built in. */
export function crc32c(bytes: Uint8Array): number {
  let crc = -1;
  let at = 0;
  for (const last = bytes.length - SLICES; at <= last; at += SLICES) {
    crc =
      lookUp(7, crc ^ (bytes[at] ?? 0)) ^
      lookUp(6, (crc >>> 8) ^ (bytes[at + 1] ?? 0)) ^
      lookUp(5, (crc >>> 16) ^ (bytes[at + 2] ?? 0)) ^
      lookUp(4, (crc >>> 24) ^ (bytes[at + 3] ?? 0)) ^
      lookUp(3, bytes[at + 4]) ^
      lookUp(2, bytes[at + 5]) ^
      lookUp(1, bytes[at + 6]) ^
      lookUp(0, bytes[at + 7]);
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ lookUp(0, crc ^ (bytes[at] ?? 0));
  return ~crc >>> 0;
}
