// The hex was read back by pycrate or tshark.
import { expect, it } from "vitest";
import type { Message } from "../../../src/protocol/messages/codec.js";
import { type S1apBodies, S1Cause } from "../../../src/protocol/messages/s1.js";
import { s1apCodec } from "../../../src/protocol/s1ap/codec.js";
import { bytesOf, hexOf } from "../support/wires.js";

const codec = s1apCodec();
const plmn = "00101";
const tais = [{ plmn, tac: 1 }];
const sTmsi = { mmeCode: 1, mTmsi: 0xc000_0001 };

const VECTORS: (Message<S1apBodies> & { hex: string })[] = [
  {
    kind: "s1SetupRequest",
    body: { plmn, enbId: 1, enbName: "enb1", tais, defaultPagingDrxMs: 1_280 },
    hex: "00110029000004003b00080000f11000000010003c40060180656e6231004000070000004000f1100089400140",
  },
  {
    kind: "s1SetupFailure",
    body: { cause: S1Cause.unknownPlmn, timeToWaitS: 10 },
    hex: "4011000d00000200024001450041400130",
  },
  {
    kind: "initialUeMessage",
    body: {
      enbUeId: 1,
      nas: bytesOf("c7011234"),
      plmn,
      tac: 1,
      cellIdentity: 0x101,
      establishmentCause: 5,
      sTmsi,
    },
    hex: "000c4037000006000800020001001a000504c7011234004300060000f1100001006440080000f110000010100086400180006000060040c0000001",
  },
  {
    kind: "s1Paging",
    body: { ueIdentityIndex: 513, sTmsi, tais },
    hex: "000a4027000004005040028040002b40060010c0000001006d400100002e400b00002f40060000f1100001",
  },
  {
    kind: "overloadStart",
    body: {
      action: 4,
      gummeis: [{ plmn, mmeGroup: 2, mmeCode: 1 }],
      trafficLoadReductionPercent: 50,
    },
    hex: "0022401a000003006500024080009a4008000000f11000020100a1400162",
  },
  { kind: "overloadStop", body: {}, hex: "00230003000000" },
  {
    kind: "ueContextReleaseCommand",
    body: { mmeUeId: 0, cause: S1Cause.userInactivity },
    hex: "0017000f000002006300024000000240020280",
  },
  {
    kind: "ueContextReleaseCommand",
    body: { mmeUeId: 70_000, enbUeId: 300, cause: S1Cause.detach },
    hex: "00170013000002006300070801117040012c0002400124",
  },
  {
    kind: "reset",
    body: { cause: 39, connections: [{ enbUeId: 7 }] },
    hex: "000e0015000002000240020830005c00084000005b00022007",
  },
];

it.each(VECTORS)("writes and reads a known $kind", ({ kind, body, hex }) => {
  expect(hexOf(codec.encode(kind, body))).toBe(hex);
  expect(codec.decode(bytesOf(hex))).toStrictEqual({ kind, body });
});

it("packs a three-digit MNC in S1AP's order", () => {
  const gummeis = [{ plmn: "310410", mmeGroup: 2, mmeCode: 1 }];
  expect(hexOf(codec.encode("overloadStop", { gummeis }))).toContain("134001");
});
