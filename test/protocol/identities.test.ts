import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  identityIndexOf,
  nextPagingOccasionMs,
  plmnForNas,
  plmnIdOf,
} from "../../src/protocol/identities.js";
import { s1apCodec } from "../../src/protocol/s1ap/codec.js";

describe("a PLMN", () => {
  it.each([
    { mcc: "001", mnc: "01", nas: "00f110", s1ap: "00f110" },
    { mcc: "001", mnc: "001", nas: "001100", s1ap: "000110" },
    { mcc: "310", mnc: "410", nas: "130014", s1ap: "134001" },
    { mcc: "123", mnc: "456", nas: "216354", s1ap: "214365" },
  ])("$mcc/$mnc is $nas in NAS and $s1ap in S1AP", ({ nas, s1ap, ...plmn }) => {
    expect(Buffer.from(plmnForNas(plmn)).toString("hex")).toBe(nas);
    const gummeis = [{ plmn: plmnIdOf(plmn), mmeGroup: 0, mmeCode: 0 }];
    const stop = s1apCodec().encode("overloadStop", { gummeis });
    expect(Buffer.from(stop).toString("hex")).toMatch(new RegExp(`${s1ap}000000$`));
  });
});

describe("paging", () => {
  it.each(["001010000000001", "310410123456789", "999999999999999", "001024"])(
    "indexes IMSI %s modulo 1024, exactly",
    (imsi) => {
      expect(identityIndexOf(imsi)).toBe(Number(BigInt(imsi) % 1024n));
    },
  );

  it("falls in subframe 9 of the UE's frame, strictly after the time given", () => {
    expect([0, 58.5, 59, 700].map((ms) => nextPagingOccasionMs(69, 640, ms))).toEqual([
      59, 59, 699, 1339,
    ]);
  });

  it("comes within a cycle, in the frame that the index gives", () => {
    const cycles = fc.constantFrom(320, 640, 1280, 2560);
    fc.assert(
      fc.property(fc.nat(1023), cycles, fc.nat(1e9), (index, cycleMs, afterMs) => {
        const occasionMs = nextPagingOccasionMs(index, cycleMs, afterMs);
        expect(occasionMs).toBeGreaterThan(afterMs);
        expect(occasionMs).toBeLessThanOrEqual(afterMs + cycleMs);
        expect(Math.floor((occasionMs % cycleMs) / 10)).toBe(index % (cycleMs / 10));
      }),
      { seed: 1 },
    );
  });
});
