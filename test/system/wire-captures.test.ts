// Needs tshark, and a folder of other stacks' S1AP captures in STORMBED_TEST_CAPTURES.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { nasCodec } from "../../src/protocol/nas/codec.js";
import { s1apCodec } from "../../src/protocol/s1ap/codec.js";
import { ueIdsOf } from "../../src/protocol/s1ap/ue-ids.js";
import { bytesOf } from "../protocol/support/wires.js";
import { nasReading } from "./support/tshark-nas.js";
import { isNameOf, s1apReading } from "./support/tshark-s1ap.js";
import { dissect, type Field, tshark } from "./support/tshark.js";
import { bareShield } from "../nodes/support/bare-shield.js";

const folder = process.env.STORMBED_TEST_CAPTURES ?? "";
const files = folder ? readdirSync(folder).filter((name) => /\.pcap(ng)?$/.test(name)) : [];

const SECURITY_HEADER_BYTES = 6;
const CIPHERED_HEADER_TYPES = [2, 4];
/** What docs/wire.md says stands in for a mandatory IE that a peer left out. */
const STAND_INS: Record<string, unknown> = {
  cause: 0,
  establishmentCause: 3,
  cellIdentity: 0,
  plmn: "00000",
  tac: 0,
  relativeCapacity: 255,
  erabs: [],
  nas: new Uint8Array(0),
  radioCapability: new Uint8Array(0),
};

/** The bytes of each PDU, put together from its fragments, in the order of the dissection. */
function rawPdus(file: string): Uint8Array[] {
  const json = tshark(file, "-Y", "s1ap", "-T", "json", "-x", "-j", "s1ap", "--no-duplicate-keys");
  type Raw = [string, ...number[]];
  return (JSON.parse(json) as { _source: { layers: { s1ap_raw: Raw | Raw[] } } }[]).flatMap(
    (packet) => {
      const raw = packet._source.layers.s1ap_raw;
      return ((Array.isArray(raw[0]) ? raw : [raw]) as Raw[]).map(([hex]) => bytesOf(hex));
    },
  );
}

const isFault = (complaint: string): boolean => /Malformed|Error\//.test(complaint);

/** Returns what became of the message, for the tally. */
function checkNas(
  nas: Field,
  bytes: Uint8Array,
  isUplink: boolean,
  allIsEea0: boolean,
  where: string,
): string {
  const reading = nasReading(nas);
  const headerType = (bytes[0] & 0xf) === 7 ? bytes[0] >> 4 : 0;
  const plain = headerType === 0 ? bytes : bytes.subarray(SECURITY_HEADER_BYTES);
  const decoded = nasCodec(isUplink ? "uplink" : "downlink").decode(plain);
  if (reading === undefined) return "NAS with no type, or ciphered";
  // Ciphered octets can look like the start of a message to tshark.
  const mayBeCiphered = CIPHERED_HEADER_TYPES.includes(headerType) && !allIsEea0;
  const isDoubtful = nas.complaints().length > 0 || decoded.kind === "unreadable";
  if (mayBeCiphered && isDoubtful) return "NAS with no type, or ciphered";
  if (nas.complaints().some(isFault)) return "NAS that tshark finds faulty";
  if (reading.kind === "unsupported") {
    expect(decoded.body, where).toEqual({
      reason: "unsupported",
      name: expect.not.stringContaining("unknown"),
    });
    return "NAS named";
  }
  expect(decoded, where).toEqual(reading);
  return "NAS compared";
}

function checkS1ap(pdu: Field, bytes: Uint8Array, isFaulty: boolean, where: string): string {
  const decoded = s1apCodec().decode(bytes);
  const { name, body } = s1apReading(pdu);
  if (decoded.kind === "unreadable" && isFaulty) return "S1AP that tshark finds faulty";
  const { mmeUeId, enbUeId } = body;
  expect(ueIdsOf(bytes) ?? {}, where).toEqual({ mmeUeId, enbUeId });
  if (decoded.kind === "unreadable") {
    const code = pdu.number("s1ap.procedureCode") ?? -1;
    expect(decoded.body, where).toEqual({
      reason: "unsupported",
      name: `${name} (procedure ${code})`,
    });
    return "S1AP named";
  }
  expect(isNameOf(decoded.kind, name), `${where}: ${name} is read as ${decoded.kind}`).toBe(true);
  const standIns = Object.entries(STAND_INS).filter(([key]) => key in decoded.body);
  expect(decoded, where).toEqual({
    kind: decoded.kind,
    body: { ...Object.fromEntries(standIns), ...body },
  });
  return "S1AP compared";
}

describe.skipIf(folder === "")("real captures", () => {
  it("are in the folder", () => expect(files).not.toEqual([]));

  it.each(files)("%s is read as tshark reads it", (name) => {
    const file = join(folder, name);
    const packets = dissect(file, "-Y", "s1ap");
    const pdus = packets.flatMap((packet) => {
      const isFaulty = packet.complaints("nas-eps").some(isFault);
      const protocols = packet.children.filter((child) => child.name === "s1ap");
      return protocols.map((pdu) => ({ pdu, isFaulty, frame: packet.number("frame.number") }));
    });
    const raw = rawPdus(file);
    expect(pdus.length).toBeGreaterThan(0);
    expect(raw).toHaveLength(pdus.length);
    const ciphers = pdus.flatMap(({ pdu }) => pdu.number("nas_eps.emm.toc") ?? []);
    const allIsEea0 = ciphers.length > 0 && ciphers.every((cipher) => cipher === 0);

    const tally: Record<string, number> = {};
    const count = (outcome: string) => (tally[outcome] = (tally[outcome] ?? 0) + 1);
    for (const [index, { pdu, isFaulty, frame }] of pdus.entries()) {
      const where = `frame ${frame}`;
      count(checkS1ap(pdu, raw[index], isFaulty, where));
      const isUplink = /^(InitialUEMessage|UplinkNASTransport)$/.test(s1apReading(pdu).name);
      const carried = pdu.all(/^s1ap\.[nN]AS_PDU$/);
      for (const [place, nas] of pdu.all("nas-eps").entries()) {
        count(checkNas(nas, bytesOf(carried[place].hex), isUplink, allIsEea0, where));
      }
    }
    console.info(name, JSON.stringify(tally));
  });
});

describe.skipIf(files.length === 0)("a shield", () => {
  it.each(files)("passes every PDU of %s on unchanged, from either side", async (name) => {
    const pdus = rawPdus(join(folder, name));
    const { proxy, clock, toEnb, toMme } = await bareShield();
    for (const pdu of pdus) {
      proxy.fromEnb("enb-1", Uint8Array.from(pdu));
      proxy.fromMme("enb-1", Uint8Array.from(pdu));
      // Long enough for an unanswered request to give its place up.
      clock.advanceTo(clock.nowMs + 4_000);
    }
    expect([toMme, toEnb]).toEqual(
      [pdus, pdus].map((all) => all.map((pdu) => Uint8Array.from(pdu))),
    );
  });
});
