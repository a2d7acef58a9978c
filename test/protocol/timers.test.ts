import { describe, expect, it } from "vitest";
import { decodeT3412, encodeT3412, gprsTimer2, gprsTimer3 } from "../../src/protocol/timers.js";

const MINUTE = 60_000;

describe("timer octets", () => {
  it.each([
    [10_000, 0x05],
    [12 * MINUTE, 0x2c],
    [54 * MINUTE, 0x49],
    [0, 0x00],
    [Infinity, 0xe0],
  ])("GPRS timer 2 carries %d ms as %i", (durationMs, octet) => {
    expect(gprsTimer2.encode(durationMs)).toBe(octet);
    expect(gprsTimer2.decode(octet)).toBe(durationMs);
  });

  it("round to the nearest value in range, but never to zero", () => {
    const carried = (ms: number) => gprsTimer2.decode(gprsTimer2.encode(ms));
    expect([1, 63_000, 95_000, 1e9].map(carried)).toEqual([2_000, 62_000, 120_000, 186 * MINUTE]);
  });

  it("GPRS timer 3 reaches from seconds to days", () => {
    expect([0x61, 0x82, 0x06, 0x47].map(gprsTimer3.decode)).toEqual([
      2_000,
      MINUTE,
      60 * MINUTE,
      4_200 * MINUTE,
    ]);
  });

  it("T3412 is extended only where that comes closer", () => {
    expect(encodeT3412(54 * MINUTE)).toEqual({ t3412: 0x49 });
    expect(decodeT3412(encodeT3412(24 * 60 * MINUTE))).toBe(24 * 60 * MINUTE);
    expect(decodeT3412(encodeT3412(Infinity))).toBe(Infinity);
  });
});
