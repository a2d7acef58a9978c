import { createCipheriv } from "node:crypto";
import { cmac } from "@noble/ciphers/aes.js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  cipherKeyOf,
  integrityKeyOf,
  packKeys,
  provisionedKeys,
} from "../../../src/protocol/security/keys.js";
import {
  checkServiceRequest,
  makeServiceRequest,
  protect,
  SecurityHeader,
  securityHeaderOf,
  unprotect,
  withoutCheck,
  type SecurityContext,
} from "../../../src/protocol/security/nas-security.js";
import { bytes, hex, KASME, seeded, subscriber, withOneBitFlipped } from "./fixtures.js";

const keys = packKeys(bytes(KASME), 2);
const plain = bytes("07" + "0123456789".repeat(4));
const COUNT_MAX = 0xff_ffff;

function contextAt(count: number): SecurityContext {
  return { ksi: 3, keys, uplinkCount: count, downlinkCount: count };
}

const send = (ue: SecurityContext) => protect(ue, "uplink", SecurityHeader.ciphered, plain);
const macOf = (input: string, under = keys) =>
  hex(cmac(bytes(input), integrityKeyOf(under))).slice(0, 8);

describe("protected messages", () => {
  it("are laid out as header, MAC, sequence number and message", () => {
    const sent = protect(contextAt(0), "uplink", SecurityHeader.integrity, bytes("075e"));
    expect(hex(sent)).toBe("17e745c84100075e");
  });

  it("are ciphered first, under the whole count and the direction", () => {
    const header = "0001020304000000";
    const iv = bytes(header.padEnd(32, "0"));
    const ciphered = hex(createCipheriv("aes-128-ctr", cipherKeyOf(keys), iv).update(plain));
    const sent = protect(contextAt(0x010203), "downlink", SecurityHeader.ciphered, plain);
    expect(hex(sent)).toBe(`27${macOf(`${header}03${ciphered}`)}03${ciphered}`);
  });

  it.each([1, 2, 3, 4] as const)(
    "of type %i arrive both ways, and leave the input alone",
    (header) => {
      for (const direction of ["uplink", "downlink"] as const) {
        const [sender, receiver] = [contextAt(0), contextAt(0)];
        const sent = protect(sender, direction, header, plain);
        const before = hex(sent);
        expect(securityHeaderOf(sent)).toBe(header);
        expect(withoutCheck(sent)).toEqual(header % 2 === 1 ? new Uint8Array(plain) : undefined);
        const received = unprotect(receiver, direction, sent);
        expect(received).toEqual(new Uint8Array(plain));
        received?.fill(0);
        expect(hex(sent)).toBe(before);
        expect(sender).toEqual({ ...contextAt(0), [`${direction}Count`]: 1 });
        expect(receiver).toEqual(sender);
      }
    },
  );

  it("do not include plain ones", () => {
    const context = contextAt(0);
    expect(protect(context, "uplink", SecurityHeader.plain, plain)).toBe(plain);
    expect(withoutCheck(plain)).toBe(plain);
    expect(unprotect(context, "uplink", plain)).toBeUndefined();
    expect(context).toEqual(contextAt(0));
  });

  it("are refused when sent back to their sender", () => {
    expect(unprotect(contextAt(0), "downlink", send(contextAt(0)))).toBeUndefined();
  });

  it("use the right key among more contexts than the cache holds", () => {
    const all = Array.from({ length: 1500 }, (_, index) =>
      provisionedKeys({ ...subscriber, imsi: String(1e14 + index) }, 2),
    );
    const wrong = all.filter((own) => {
      const sent = protect({ ...contextAt(0), keys: own }, "uplink", 1, bytes("07"));
      return hex(sent) !== `17${macOf("00".repeat(9) + "07", own)}0007`;
    });
    expect(wrong).toEqual([]);
  });
});

describe("a Service Request", () => {
  it("holds the KSI, five bits of the count and the end of the MAC", () => {
    const shortMac = macOf("0000012500000000c765").slice(4);
    expect(hex(makeServiceRequest(contextAt(0x125)))).toBe(`c765${shortMac}`);
  });

  it("is refused under another KSI", () => {
    expect(checkServiceRequest({ ...contextAt(0), ksi: 4 }, makeServiceRequest(contextAt(0)))).toBe(
      false,
    );
  });
});

describe.each([
  {
    name: "a protected message",
    window: 256,
    make: send,
    accepts: (mme: SecurityContext, sent: Uint8Array) =>
      unprotect(mme, "uplink", sent) !== undefined,
  },
  { name: "a Service Request", window: 32, make: makeServiceRequest, accepts: checkServiceRequest },
])("the count of $name", ({ window, make, accepts }) => {
  it.each([0, 0xff00, COUNT_MAX - 100])("follows the sender through wraps from %i", (start) => {
    const [ue, mme] = [contextAt(start), contextAt(start)];
    for (let i = 0; i < 300; i++) expect(accepts(mme, make(ue))).toBe(true);
    expect(mme.uplinkCount).toBe((start + 300) % (COUNT_MAX + 1));
    expect(ue).toEqual(mme);
  });

  it("bridges as many lost messages as the sequence number can tell, and no more", () => {
    const mme = contextAt(250);
    expect(accepts(mme, make(contextAt(250 + window)))).toBe(false);
    expect(accepts(mme, make(contextAt(250 + window - 1)))).toBe(true);
    expect(mme.uplinkCount).toBe(250 + window);
  });

  it("refuses a replay and a message that was overtaken", () => {
    const [ue, mme] = [contextAt(0), contextAt(0)];
    const [first, second, third] = [make(ue), make(ue), make(ue)];
    expect([second, second, first, third].map((sent) => accepts(mme, sent))).toEqual([
      true,
      false,
      false,
      true,
    ]);
  });

  it("stays put when a bit is flipped or the end is cut off", () => {
    const mme = contextAt(9);
    const sent = make(contextAt(9));
    const cut = Array.from(sent, (_, length) => sent.subarray(0, length));
    for (const damaged of [...withOneBitFlipped(sent), ...cut]) {
      expect(accepts(mme, damaged), hex(damaged)).toBe(false);
    }
    expect(mme).toEqual(contextAt(9));
    expect(accepts(mme, sent)).toBe(true);
  });

  it("stays put on garbage of every header type", () => {
    const mme = contextAt(0);
    fc.assert(
      fc.property(fc.nat(15), fc.uint8Array({ maxLength: 40 }), (header, rest) => {
        expect(accepts(mme, Uint8Array.of((header << 4) | 7, ...rest))).toBe(false);
      }),
      { ...seeded, numRuns: 500 },
    );
    expect(mme).toEqual(contextAt(0));
  });
});

it.each(["", "03", "170000000000", "c70000", "57000000000007"])(
  "finds no header or message in '%s'",
  (text) => {
    expect(securityHeaderOf(bytes(text))).toBeUndefined();
    expect(withoutCheck(bytes(text))).toBeUndefined();
  },
);
