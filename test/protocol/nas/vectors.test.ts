// The hex was read back by pycrate or tshark.
import { expect, it } from "vitest";
import type { NasMessage } from "../../../src/protocol/messages/nas.js";
import { nasCodec } from "../../../src/protocol/nas/codec.js";
import { bytesOf, hexOf } from "../support/wires.js";

const plmn = "00101";

const VECTORS: (NasMessage & { direction: "uplink" | "downlink"; hex: string })[] = [
  {
    direction: "uplink",
    kind: "attachRequest",
    body: {
      attachType: 1,
      ksi: 7,
      imsi: "001010000000001",
      ueNetworkCapability: 0xa020,
      pdnConnectivityRequest: { pti: 1, withholdsApn: true },
      lowPriority: true,
    },
    hex: "07417108091010000000001002a02000050201d011d1d1",
  },
  {
    direction: "downlink",
    kind: "attachAccept",
    body: {
      t3412: 0x49,
      tais: [{ plmn, tac: 1 }],
      activateDefaultBearerRequest: {
        bearerId: 5,
        pti: 1,
        qci: 9,
        apn: "internet",
        ipv4Address: 0x0a00_0001,
      },
      guti: { plmn, mmeGroup: 2, mmeCode: 1, mTmsi: 0xc000_0001 },
      takesExtendedServiceRequest: true,
    },
    hex: "07420149062000f110000100155201c101090908696e7465726e657405010a000001500bf600f110000201c0000001640120",
  },
  { direction: "uplink", kind: "attachComplete", body: { bearerId: 5 }, hex: "074300035200c2" },
  {
    direction: "uplink",
    kind: "extendedServiceRequest",
    body: { ksi: 0, mTmsi: 0xc000_0001, lowPriority: true },
    hex: "074c0805f4c0000001d1",
  },
  {
    direction: "downlink",
    kind: "attachReject",
    body: { emmCause: 22, t3346: 0x25 },
    hex: "0744165f0125",
  },
];

it.each(VECTORS)("writes and reads a known $kind", ({ direction, kind, body, hex }) => {
  expect(hexOf(nasCodec(direction).encode(kind, body))).toBe(hex);
  expect(nasCodec(direction).decode(bytesOf(hex))).toStrictEqual({ kind, body });
});

it("packs a three-digit MNC in NAS's order", () => {
  const guti = { plmn: "310410", mmeGroup: 2, mmeCode: 1, mTmsi: 1 };
  expect(hexOf(nasCodec("downlink").encode("gutiReallocationCommand", { guti }))).toContain(
    "130014",
  );
});
