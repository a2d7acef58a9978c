// Needs tshark. It must find no fault in what the codecs write, and read the values that were meant.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { s1apCodec } from "../../src/protocol/s1ap/codec.js";
import { type Wire, WIRES } from "../protocol/support/wires.js";
import { nasReading } from "./support/tshark-nas.js";
import { isNameOf, s1apReading } from "./support/tshark-s1ap.js";
import { dissectS1ap, type Field } from "./support/tshark.js";

const DRAWS = 25;
const [S1AP, ...NAS] = WIRES;
/** Drawn octets are no NAS message, and no radio capability. */
const S1AP_ALONE = ["--disable-protocol", "nas-eps", "--disable-protocol", "lte_rrc"];
const ids = { mmeUeId: 1, enbUeId: 2 };

function drawn({ kinds }: Wire): { kind: string; body: object }[] {
  return kinds.flatMap(([kind, bodies]) =>
    fc.sample(bodies, { seed: 24_301, numRuns: DRAWS }).map((body) => ({ kind, body })),
  );
}

function expectS1apAsMeant(messages: readonly { kind: string; body: object }[]): void {
  const packets = dissectS1ap(
    messages.map(({ kind, body }) => S1AP.codec.encode(kind, body)),
    ...S1AP_ALONE,
  );
  expect(packets).toHaveLength(messages.length);
  for (const [index, { kind, body }] of messages.entries()) {
    expect(packets[index].complaints(), kind).toEqual([]);
    const reading = s1apReading(packets[index]);
    expect(isNameOf(kind, reading.name), `${kind} is read as ${reading.name}`).toBe(true);
    expect(reading.body, kind).toEqual(body);
  }
}

describe("S1AP", () => {
  it("is read as meant, in every kind of message", () => expectS1apAsMeant(drawn(S1AP)));

  it("is read as meant at its bounds", () => {
    const many = <Item>(item: (index: number) => Item) =>
      Array.from({ length: 256 }, (_, index) => item(index));
    const tais = many((tac) => ({ plmn: "00101", tac }));
    const sharedArea = ["00101", "001001", "310410"].map((plmn) => ({ plmn, tac: 7 }));
    expectS1apAsMeant([
      {
        kind: "reset",
        body: { cause: 0, connections: many((enbUeId) => ({ enbUeId, mmeUeId: 2 ** 32 - 1 })) },
      },
      { kind: "s1Paging", body: { ueIdentityIndex: 1_023, imsi: "001010000000001", tais } },
      { kind: "enbConfigurationUpdate", body: { enbName: "n".repeat(150), tais } },
      { kind: "enbConfigurationUpdate", body: { tais: sharedArea } },
      ...[127, 128, 16_300, 16_384, 20_000, 40_000].map((length) => ({
        kind: "ueCapabilityInfoIndication",
        body: { ...ids, radioCapability: Uint8Array.from({ length }, (_, at) => at % 251) },
      })),
    ]);
  });

  it("has the documented values where the model has none", () => {
    const userPlaneAddress = Uint8Array.of(10, 1, 2, 3);
    const erabs = [1, 9].map((qci) => ({ erabId: 5, teid: 1, qci }));
    const body = { ...ids, erabs, securityKey: new Uint8Array(32) };
    const [packet] = dissectS1ap([
      s1apCodec({ userPlaneAddress }).encode("initialContextSetupRequest", body),
    ]);
    const shown = (name: string) => packet.all(`s1ap.${name}`).map(({ show }) => show);
    expect(shown("uEaggregateMaximumBitRateDL")).toEqual(["100000000"]);
    expect(shown("uEaggregateMaximumBitRateUL")).toEqual(["50000000"]);
    expect(shown("priorityLevel")).toEqual(["8", "8"]);
    expect(shown("e_RAB_GuaranteedBitrateUL")).toEqual(["64000"]);
    expect(shown("transportLayerAddressIPv4")).toEqual(["10.1.2.3", "10.1.2.3"]);
    expect(shown("encryptionAlgorithms.EEA2")).toEqual(["1"]);
    expect(shown("integrityProtectionAlgorithms.EIA2")).toEqual(["1"]);
  });
});

it.each(NAS)("$name NAS is read as meant, in every kind of message", (wire) => {
  const messages = drawn(wire);
  const pdus = messages.map(({ kind, body }) => {
    // tshark reads ESM only behind a security header. This one is for integrity alone.
    const nas = Uint8Array.of(0x17, 1, 2, 3, 4, 0, ...wire.codec.encode(kind, body));
    return S1AP.codec.encode(`${wire.name}NasTransport`, {
      ...ids,
      nas,
      plmn: "00101",
      tac: 1,
      cellIdentity: 1,
    });
  });
  const packets = dissectS1ap(pdus);
  expect(packets).toHaveLength(messages.length);
  for (const [index, message] of messages.entries()) {
    expect(packets[index].complaints(), message.kind).toEqual([]);
    expect(nasReading(packets[index].find("nas-eps") as Field)).toEqual(message);
  }
});
