// TS 24.301 clause 7, and what real equipment sends.
import { describe, expect, it } from "vitest";
import { nasCodec } from "../../../src/protocol/nas/codec.js";
import { bytesOf } from "../support/wires.js";

const up = (hex: string) => nasCodec("uplink").decode(bytesOf(hex));
const down = (hex: string) => nasCodec("downlink").decode(bytesOf(hex));
const emmStatus = (emmCause: number) => ({ kind: "emmStatus", body: { emmCause } });
const plmn = "00101";

describe("an optional IE", () => {
  const rejected = { kind: "serviceReject", body: { emmCause: 22, t3346: 0x25 } };

  it.each([
    ["of one octet", "a5"],
    ["of type TLV", "6b 02 5f01"],
    ["of type TLV-E", "7c 0002 5f01"],
    ["of type TV, which only the table knows", "5b 5f"],
  ])("%s is passed over", (_format, ie) => expect(down(`074e16 ${ie} 5f0125`)).toEqual(rejected));

  it.each([
    ["a repeat", "5f0101"],
    ["an IE that breaks off", "6b05 01"],
    ["a lone IEI", "6b"],
    ["padding", "000000"],
  ])("may be followed by %s", (_what, tail) =>
    expect(down(`074e16 5f0125 ${tail}`)).toEqual(rejected),
  );

  it("may be longer than stormbed knows", () => expect(down("074e16 5f022500")).toEqual(rejected));

  it("counts as absent if it is faulty", () => {
    expect(down("074900 5003f600f1 5e0121")).toEqual({
      kind: "trackingAreaUpdateAccept",
      body: { t3412Extended: 0x21 },
    });
  });

  it("stops the message if it is unknown and must be understood", () => {
    expect(down("074e16 0501ff")).toMatchObject({ kind: "unreadable", answer: emmStatus(96) });
  });

  it("counts as absent in an Attach Reject whose container holds something else", () => {
    expect(down("074416 78 0003 0201dc 5f0125")).toEqual({ ...rejected, kind: "attachReject" });
  });

  it("does not set a flag with the value 0", () => {
    expect(up("0201d011 d0 c0").body).toStrictEqual({ pti: 1 });
  });
});

describe("a faulty mandatory part", () => {
  it("brings a status with #96, in the message's own protocol", () => {
    expect(up("0753 08 0102")).toEqual({
      kind: "unreadable",
      body: { reason: "malformed", name: "authenticationResponse (EMM type 0x53)" },
      answer: emmStatus(96),
    });
    expect(down("5203cd").answer).toEqual({
      kind: "esmStatus",
      body: { bearerId: 5, pti: 3, esmCause: 96 },
    });
  });

  it.each([
    ["an IMSI with a letter", "0756 08 0910100000a00010"],
    ["an Attach Complete with a reject inside", "0743 0004 5200c31f"],
    ["a request for CS fallback", "074c00 05f4c0000001"],
  ])("includes %s", (_what, hex) =>
    expect(up(hex)).toMatchObject({ kind: "unreadable", answer: emmStatus(96) }),
  );

  it("gets no answer in a status", () => {
    for (const hex of ["0760", "0200e8"]) {
      expect(up(hex).kind).toBe("unreadable");
      expect(up(hex).answer).toBeUndefined();
    }
  });
});

it.each([
  ["0763 02 0102", "UplinkNasTransport (EMM type 0x63)"],
  ["0747", "an unknown message (EMM type 0x47)"],
  ["07d0 11", "an unknown message (EMM type 0xd0)"],
  ["0754", "authenticationReject (EMM type 0x54)"],
])("names %s, which it lacks on the uplink, and answers with #97", (hex, name) => {
  expect(up(hex)).toEqual({
    kind: "unreadable",
    body: { reason: "unsupported", name },
    answer: emmStatus(97),
  });
});

it.each(["", "07", "0201", "0508 70", "27 01020304 00 0746"])(
  "ignores '%s', which is no plain message",
  (hex) => {
    expect(up(hex)).toEqual({ kind: "unreadable", body: { reason: "malformed" } });
  },
);

it("reads all three types of TAI list, and keeps the first 16 areas", () => {
  const tais = [1, 9, 4, 5, 7].map((tac) => ({ plmn, tac })).concat({ plmn: "310410", tac: 8 });
  const list = "0100f110 0001 0009  2100f110 0004  41 00f110 0007 130014 0008";
  expect(down(`074900 5419 ${list}`).body).toEqual({ tais });
  const sixteen = Array.from({ length: 16 }, (_, tac) => ({ plmn, tac }));
  expect(down("074900 5406 3f00f110 0000").body).toEqual({ tais: sixteen });
});

it("finds the IPv4 address of a dual-stack PDN", () => {
  const { body } = down("5201c1 0109 020161 0d03 0000000000000001 0a000001");
  expect(body).toEqual({ bearerId: 5, pti: 1, qci: 9, apn: "a", ipv4Address: 0x0a00_0001 });
});
