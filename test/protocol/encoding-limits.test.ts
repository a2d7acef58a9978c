import assert from "node:assert";
import { expect, it } from "vitest";
import { EncodingError } from "../../src/protocol/messages/codec.js";
import { s1apCodec } from "../../src/protocol/s1ap/codec.js";
import { hexOf, WIRES } from "./support/wires.js";

const [s1ap, uplink, downlink] = WIRES.map(({ codec }) => codec);
const ids = { mmeUeId: 1, enbUeId: 2 };
const tais = [{ plmn: "00101", tac: 1 }];
const extensions = [{ scheme: "grant-time", payload: new Uint8Array(1) }];
const context = {
  ...ids,
  erabs: [{ erabId: 5, qci: 9, teid: 1 }],
  securityKey: new Uint8Array(32),
};
const paging = { ueIdentityIndex: 1, imsi: "001010000000001", tais };

it.each([
  ["enbUeId", s1ap, "ueContextReleaseComplete", { ...ids, enbUeId: 2 ** 24 }],
  ["mmeUeId", s1ap, "ueContextReleaseComplete", { ...ids, mmeUeId: -1 }],
  ["mmeUeId", s1ap, "ueContextReleaseComplete", { ...ids, mmeUeId: 1.5 }],
  ["mmeUeId", s1ap, "ueContextReleaseComplete", { enbUeId: 1 }],
  ["cause", s1ap, "reset", { cause: 500 }],
  ["cause", s1ap, "reset", { cause: NaN }],
  ["connections", s1ap, "resetAcknowledge", { connections: Array(257).fill(ids) }],
  ["timeToWaitS", s1ap, "s1SetupFailure", { cause: 0, timeToWaitS: 3 }],
  ["enbName", s1ap, "enbConfigurationUpdate", { enbName: "enb_1" }],
  ["enbId", s1ap, "s1SetupRequest", { plmn: "00101", enbId: 2 ** 20, tais }],
  ["plmn", s1ap, "s1SetupRequest", { plmn: "0010", enbId: 1, tais }],
  [
    "trafficLoadReductionPercent",
    s1ap,
    "overloadStart",
    { action: 0, trafficLoadReductionPercent: 100 },
  ],
  [
    "securityKey",
    s1ap,
    "initialContextSetupRequest",
    { ...context, securityKey: new Uint8Array(16) },
  ],
  ["erabs", s1ap, "initialContextSetupRequest", { ...context, erabs: [] }],
  ["replacedMmeUeId", s1ap, "initialContextSetupRequest", { ...context, replacedMmeUeId: 0 }],
  ["nas", s1ap, "erabSetupRequest", context],
  ["extensions", s1ap, "s1Paging", { ...paging, extensions }],
  ["sTmsi, imsi", s1ap, "s1Paging", { ...paging, sTmsi: { mmeCode: 1, mTmsi: 1 } }],
  ["the message", s1ap, "downlinkNasTransport", { ...ids, nas: new Uint8Array(65_530) }],
  ["handoverNotify", s1ap, "handoverNotify", ids],
  ["extensions", downlink, "emmInformation", { extensions }],
  [
    "extensions",
    downlink,
    "attachReject",
    { emmCause: 19, pdnConnectivityReject: { pti: 1, esmCause: 26, extensions } },
  ],
  ["t3346", downlink, "serviceReject", { emmCause: 22, t3346: 256 }],
  ["t3396", downlink, "pdnDisconnectReject", { pti: 1, esmCause: 26, t3396: 1 }],
  ["tais", downlink, "trackingAreaUpdateAccept", { tais: Array(17).fill(tais[0]) }],
  ["attachComplete", downlink, "attachComplete", { bearerId: 5 }],
  ["bearerId", uplink, "attachComplete", { bearerId: 16 }],
  ["guti or imsi", uplink, "detachRequest", { detachType: 1, ksi: 0 }],
  ["imsi", uplink, "identityResponse", { imsi: "00101abc" }],
  ["apn", uplink, "esmInformationResponse", { pti: 1, apn: "a..b" }],
  ["apn", uplink, "esmInformationResponse", { pti: 1, apn: "a".repeat(64) }],
])("names %s when it cannot be sent (case %#)", (field, codec, kind, body) => {
  expect(() => codec.encode(kind, body)).toThrow(EncodingError);
  expect(() => codec.encode(kind, body)).toThrow(new RegExp(`^(${kind}: )?${field} `));
  expect(hexOf(s1ap.encode("overloadStop", {}))).toBe("00230003000000");
});

it("takes an empty list or an unset flag for absent", () => {
  expect(hexOf(s1ap.encode("overloadStop", { gummeis: [] }))).toBe("00230003000000");
  expect(hexOf(downlink.encode("emmInformation", { extensions: [] }))).toBe("0761");
  expect(hexOf(uplink.encode("pdnConnectivityRequest", { pti: 1, lowPriority: false }))).toBe(
    "0201d011",
  );
});

it("refuses a user plane address that is neither IPv4 nor IPv6", () => {
  expect(() => s1apCodec({ userPlaneAddress: new Uint8Array(5) })).toThrow("userPlaneAddress");
});

it("leaves earlier messages whole, whatever the size of later ones", () => {
  const lengths = [
    0, 100, 127, 128, 1_500, 9_000, 9_000, 16_370, 16_383, 16_384, 5, 32_768, 65_000, 1,
  ];
  const bodies = lengths.map((length) => ({
    ...ids,
    nas: Uint8Array.from({ length }, (_, at) => (at + length) % 251),
  }));
  const pdus = bodies.map((body) => s1ap.encode("downlinkNasTransport", body));
  assert.deepStrictEqual(
    pdus.map((pdu) => s1ap.decode(pdu).body),
    bodies,
  );
});
