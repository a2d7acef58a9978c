// TS 36.413 clause 10, on PDUs that are put together by hand.
import { describe, expect, it } from "vitest";
import { S1Cause } from "../../../src/protocol/messages/s1.js";
import { s1apCodec } from "../../../src/protocol/s1ap/codec.js";
import { ueIdsOf } from "../../../src/protocol/s1ap/ue-ids.js";
import { bytesOf } from "../support/wires.js";

const [REJECT, IGNORE, NOTIFY] = ["00", "40", "80"];
const hex = (value: number, octets: number) => value.toString(16).padStart(2 * octets, "0");
const open = (content: string) => hex(bytesOf(content).length, 1) + content;
const ie = (id: number, criticality: string, value: string) =>
  hex(id, 2) + criticality + open(value);
/** `header` is the outcome, the procedure code and the criticality. */
const pdu = (header: string, ...ies: string[]) =>
  bytesOf(header + open(`00${hex(ies.length, 2)}${ies.join("")}`));
const decode = (header: string, ...ies: string[]) => s1apCodec().decode(pdu(header, ...ies));

const ids = { mmeUeId: 7, enbUeId: 9 };
const [MME_ID, ENB_ID] = [ie(0, REJECT, "0007"), ie(8, REJECT, "0009")];
const INACTIVITY = ie(2, IGNORE, "0280");
const RELEASE_REQUEST = "001240";
const MODIFICATION = "001500";
const released = {
  kind: "ueContextReleaseRequest",
  body: { ...ids, cause: S1Cause.userInactivity },
};
const unreadable = (reason: string, name: string) => ({
  kind: "unreadable",
  body: { reason, name },
});
const indication = (cause: number, more: object = {}) => ({
  kind: "errorIndication",
  body: { cause, ...more },
});
const aboutRelease = { procedureCode: 18, triggeringMessage: 0, procedureCriticality: 1 };

describe("an unknown IE", () => {
  const withUnknown = (criticality: string) =>
    decode(RELEASE_REQUEST, ie(999, criticality, "abcd"), MME_ID, ENB_ID, INACTIVITY);

  it("is passed over if it may be ignored", () => expect(withUnknown(IGNORE)).toEqual(released));

  it("is reported if it says notify", () => {
    const answer = indication(S1Cause.abstractSyntaxErrorNotify, { ...ids, ...aboutRelease });
    expect(withUnknown(NOTIFY)).toEqual({ ...released, answer });
  });

  it("stops the message if it says reject", () => {
    expect(withUnknown(REJECT)).toEqual({
      ...unreadable("unsupported", "ueContextReleaseRequest (procedure 18)"),
      answer: indication(S1Cause.abstractSyntaxErrorReject, { ...ids, ...aboutRelease }),
    });
  });

  it("brings the procedure's failure message, if the ids are there", () => {
    const cause = S1Cause.abstractSyntaxErrorReject;
    const unknown = ie(999, REJECT, "00");
    expect(decode(MODIFICATION, unknown, MME_ID, ENB_ID).answer).toEqual({
      kind: "ueContextModificationFailure",
      body: { ...ids, cause },
    });
    expect(decode(MODIFICATION, unknown, MME_ID).answer?.kind).toBe("errorIndication");
    expect(decode("001d00", unknown).answer).toEqual({
      kind: "enbConfigurationUpdateFailure",
      body: { cause },
    });
  });

  it("gets no answer in a response or an Error Indication", () => {
    expect(decode("201500", MME_ID, ENB_ID, ie(999, REJECT, "00"))).toEqual(
      unreadable("unsupported", "ueContextModificationResponse (procedure 21)"),
    );
    for (const criticality of [REJECT, NOTIFY]) {
      expect(decode("000f40", ie(999, criticality, "00")).answer).toBeUndefined();
    }
  });

  it("is not one that the standard defines and stormbed does not use", () => {
    const gatewayRelease = ie(164, REJECT, "00");
    expect(decode(RELEASE_REQUEST, MME_ID, ENB_ID, INACTIVITY, gatewayRelease)).toEqual(released);
  });
});

describe("a mandatory IE that is missing", () => {
  it("stops the message if it says reject", () => {
    expect(decode(RELEASE_REQUEST, ENB_ID, INACTIVITY)).toEqual({
      ...unreadable("malformed", "ueContextReleaseRequest (procedure 18)"),
      answer: indication(S1Cause.abstractSyntaxErrorReject, { enbUeId: 9, ...aboutRelease }),
    });
  });

  it("has a stand-in if it may be ignored", () => {
    expect(decode(RELEASE_REQUEST, MME_ID, ENB_ID)).toEqual({
      ...released,
      body: { ...ids, cause: 0 },
    });
  });

  it("has none if it names the UE", () => {
    expect(decode("201700", MME_ID)).toEqual(
      unreadable("malformed", "ueContextReleaseComplete (procedure 23)"),
    );
    expect(decode("000a40", ie(80, IGNORE, "8040"))).toEqual(
      unreadable("malformed", "s1Paging (procedure 10)"),
    );
  });
});

it("refuses a message with a repeated IE", () => {
  expect(decode(MODIFICATION, MME_ID, ENB_ID, ENB_ID).answer).toEqual({
    kind: "ueContextModificationFailure",
    body: { ...ids, cause: S1Cause.falselyConstructed },
  });
});

it("takes any order and criticality, ids with leading zeros, and spare octets", () => {
  expect(
    decode(RELEASE_REQUEST, ie(2, REJECT, "02800000"), ENB_ID, ie(0, IGNORE, "c000000007")),
  ).toEqual(released);
});

describe("an extension", () => {
  const gummeis = [{ plmn: "00101", mmeGroup: 2, mmeCode: 1 }];
  /** Two GUMMEIs, so that the second shows where the first was taken to end. */
  const stop = (preamble: string, tail: string) =>
    decode("002300", ie(154, IGNORE, `01 ${preamble} 00f110 0002 01 ${tail} 00 00f110 0002 01`));
  const stopped = { kind: "overloadStop", body: { gummeis: [...gummeis, ...gummeis] } };

  it("in a sequence's container goes by its criticality", () => {
    expect(stop("40", `0000${ie(999, IGNORE, "abcd")}`)).toEqual(stopped);
    expect(stop("40", `0000${ie(999, REJECT, "abcd")}`).kind).toBe("unreadable");
  });

  it("in a container is passed over if the standard defines it", () => {
    const nbIot = ie(232, REJECT, "00");
    expect(decode("001d00", ie(64, REJECT, `00 400040 00f110 0000${nbIot}`)).body).toEqual({
      tais: [{ plmn: "00101", tac: 1 }],
    });
  });

  it("after a sequence's root is passed over", () =>
    expect(stop("80", "0280 02abcd")).toEqual(stopped));

  it("of an enumeration is an index past the known ones, or goes by the IE's criticality", () => {
    expect(decode("002240", ie(101, REJECT, "4480")).body).toEqual({ action: 12 });
    expect(decode("401100", INACTIVITY, ie(65, IGNORE, "80")).body).toEqual({ cause: 20 });
  });

  it("of a choice goes by the IE's criticality, and a new group of causes is unspecified", () => {
    expect(decode("002240", ie(101, REJECT, "80 0100")).answer?.body).toMatchObject({ cause: 301 });
    expect(decode("401100", ie(2, REJECT, "80 0100")).body).toEqual({ cause: 0 });
  });

  it.each([
    ["home", "40 12345670", 0x123_4567],
    ["long macro", "81 03 000018", 3],
  ])("or a %s eNB ID is read", (_form, id, enbId) => {
    const setup = decode(
      "001100",
      ie(59, REJECT, `00 00f110 ${id}`),
      ie(64, REJECT, "00 000040 00f110"),
    );
    expect(setup.body).toMatchObject({ enbId });
  });
});

describe("a procedure that stormbed lacks", () => {
  it("is named, and reported as its criticality says", () => {
    const named = unreadable("unsupported", "HandoverRequired (procedure 0)");
    const about = { ...ids, procedureCode: 0, triggeringMessage: 0 };
    expect(decode("000040", MME_ID, ENB_ID)).toEqual(named);
    expect(decode("000000", MME_ID, ENB_ID)).toEqual({
      ...named,
      answer: indication(301, { ...about, procedureCriticality: 0 }),
    });
    expect(decode("000080", MME_ID, ENB_ID)).toEqual({
      ...named,
      answer: indication(302, { ...about, procedureCriticality: 2 }),
    });
  });

  it("is unknown only past the standard's last code", () => {
    const isUnknown = (code: number) =>
      JSON.stringify(decode(`00${hex(code, 1)}40`)).includes("unknown");
    expect(Array.from({ length: 69 }, (_, code) => code).filter(isUnknown)).toEqual([68]);
  });
});

describe("bytes that break the encoding", () => {
  it("bring a transfer syntax error, wherever they end", () => {
    const whole = pdu(RELEASE_REQUEST, MME_ID, ENB_ID, INACTIVITY);
    for (let length = 0; length < whole.length; length++) {
      expect(s1apCodec().decode(whole.subarray(0, length))).toMatchObject({
        body: { reason: "malformed" },
        answer: indication(S1Cause.transferSyntaxError),
      });
    }
  });

  it("get no answer in an Error Indication", () => {
    expect(s1apCodec().decode(bytesOf("000f4005"))).toEqual(
      unreadable("malformed", "errorIndication (procedure 15)"),
    );
  });

  it.each([
    ["count of IEs", bytesOf("001240 03 00ffff")],
    ["length in fragments", bytesOf("001240 c4 000000")],
    ["count of groups", pdu("201100", ie(105, REJECT, "0000 00f110 fffe 0001"))],
    ["size", Uint8Array.of(...pdu("002300"), ...new Uint8Array(65_535))],
  ])("include a false %s", (_what, bytes) => {
    expect(s1apCodec().decode(bytes).body).toMatchObject({ reason: "malformed" });
  });
});

it("finds the UE of any procedure without decoding it, and none in common signalling", () => {
  const { encode } = s1apCodec();
  const location = { plmn: "00101", tac: 1, cellIdentity: 1 };
  const initial = { enbUeId: 0, nas: new Uint8Array(4), establishmentCause: 3, ...location };
  expect(ueIdsOf(encode("initialUeMessage", initial))).toEqual({ enbUeId: 0 });
  expect(ueIdsOf(encode("ueContextReleaseCommand", { ...ids, cause: 0 }))).toEqual(ids);
  expect(ueIdsOf(encode("ueContextReleaseCommand", { mmeUeId: 0, cause: 0 }))).toEqual({
    mmeUeId: 0,
  });
  expect(
    ueIdsOf(encode("pathSwitchRequest", { ...ids, ...location, erabs: [{ erabId: 5, teid: 1 }] })),
  ).toEqual(ids);
  expect(ueIdsOf(pdu("000000", MME_ID, ENB_ID))).toEqual(ids);
  expect(ueIdsOf(encode("reset", { cause: 0, connections: [ids] }))).toBeUndefined();
  expect(ueIdsOf(encode("errorIndication", { cause: 0 }))).toBeUndefined();
  expect(ueIdsOf(new Uint8Array(0))).toBeUndefined();
});
