import { createHmac } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  cipherKeyOf,
  deriveKasme,
  enbKey,
  integrityKeyOf,
  keysFromBytes,
  keysToBytes,
  nextHop,
  packKeys,
  provisionedKeys,
} from "../../../src/protocol/security/keys.js";
import { anyOctets, bytes, hex, KASME, seeded, subscriber } from "./fixtures.js";

describe("key derivation", () => {
  it("gives the K_ASME of Open5GS's test", () => {
    const ck = bytes("b40ba9a3c58b2a05bbf0d987b21bf8cb");
    const ik = bytes("f769bcd751044604127672711c6d3441");
    expect(hex(deriveKasme(ck, ik, bytes("024830"), bytes("57e673245c0d")))).toBe(
      "238e457e0f758badbca8d34bb2612c10428d426757cb5553b2b184fa64bfc549",
    );
  });

  it("gives the NAS keys and K_eNB", () => {
    const keys = packKeys(bytes(KASME), 2);
    expect(hex(keysToBytes(keys))).toBe(
      KASME + "e183be270c6611b50efdfb106184d03c" + "3d6da7d07a29c8a36527b36eeda82364" + "02",
    );
    expect(hex(enbKey(keys, 0))).toBe(
      "8214c68f2c779346814e4095c5b38cae9f5485c38006d711c0a379c0ec58796b",
    );
  });

  it("agrees with node:crypto's HMAC on K_eNB and the chain of next hops", () => {
    fc.assert(
      fc.property(anyOctets(32), fc.nat(0xff_ffff), (kasme, count) => {
        const hmac = (input: string) =>
          createHmac("sha256", kasme).update(bytes(input)).digest("hex");
        const keys = packKeys(kasme, 2);
        const first = enbKey(keys, count);
        const second = nextHop(keys, first);
        const third = nextHop(keys, second);
        expect(hex(first)).toBe(hmac(`11${count.toString(16).padStart(8, "0")}0004`));
        expect(hex(second)).toBe(hmac(`12${hex(first)}0020`));
        expect(hex(third)).toBe(hmac(`12${hex(second)}0020`));
      }),
      seeded,
    );
  });
});

describe("packed keys", () => {
  it("carry every octet value to bytes and back", () => {
    for (const first of [0, 64, 128, 192]) {
      const octets = Uint8Array.from({ length: 65 }, (_, at) => first + at);
      expect(hex(keysToBytes(keysFromBytes(octets)!))).toBe(hex(octets));
    }
  });

  it.each([0, 32, 64, 66])("cannot be made from %i octets", (length) => {
    expect(keysFromBytes(new Uint8Array(length))).toBeUndefined();
  });

  it("are provisioned alike each time, and differ by subscriber and purpose", () => {
    const imsis = [
      "001010000000001",
      "001010000000002",
      "101010000000001",
      "01010000000001",
      "001011",
    ];
    const provision = () => imsis.map((imsi) => provisionedKeys({ ...subscriber, imsi }, 2));
    const all = provision();
    packKeys(bytes(KASME), 2);
    expect(provision()).toEqual(all);
    const derived = all.flatMap((keys) => [
      cipherKeyOf(keys),
      integrityKeyOf(keys),
      enbKey(keys, 0),
    ]);
    expect(new Set(derived.map(hex)).size).toBe(imsis.length * 3);
    for (const keys of all) expect(keysFromBytes(keysToBytes(keys))).toBe(keys);
  });
});
