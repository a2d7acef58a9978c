import protobuf from "protobufjs";
import { describe, expect, it } from "vitest";
import { decodeNas, decodePdu, encodeNas, encodePdu } from "../support/messages.js";

describe("the protobuf codec", () => {
  it("writes what any reader of proto/ understands", () => {
    const Pdu = protobuf.loadSync("proto/pdu.proto").lookupType("stormbed.Pdu");
    const bytes = encodePdu("overloadStart", { action: 4, trafficLoadReductionPercent: 30 });
    expect(Pdu.toObject(Pdu.decode(bytes), { enums: String })).toEqual({
      overloadStart: { action: "REJECT_DELAY_TOLERANT_ACCESS", trafficLoadReductionPercent: 30 },
    });
  });

  it("leaves earlier messages intact, however many and however long the later ones are", () => {
    const bodies = Array.from({ length: 400 }, (_, rnti) => ({
      rnti: rnti + 1,
      nas: new Uint8Array(rnti === 200 ? 40_000 : 1 + rnti * 3).fill(rnti),
    }));
    const encoded = bodies.map((body) => encodePdu("ulInformationTransfer", body));
    for (const [at, bytes] of encoded.entries()) {
      const { rnti, nas } = decodePdu(bytes)?.body as (typeof bodies)[number];
      expect([rnti, Buffer.compare(nas, bodies[at]!.nas)]).toEqual([at + 1, 0]);
    }
  });

  it("keeps an IMSI's zeros, and a slot number beyond 32 bits", () => {
    expect(decodeNas(encodeNas("identityResponse", { imsi: "001010000000001" }))?.body).toEqual({
      imsi: "001010000000001",
    });
    expect(decodePdu(encodePdu("randomAccessResponse", { slot: 2 ** 40 }))?.body).toMatchObject({
      slot: 2 ** 40,
    });
  });

  it("refuses anything but exactly one whole message", () => {
    const whole = encodePdu("s1SetupRequest", { enbName: "enb-1", tac: 7 });
    const broken = [
      new Uint8Array(0),
      whole.slice(0, -1),
      Uint8Array.of(...whole, 0),
      Uint8Array.of(0xfa, 0x7f, 0),
    ];
    expect(broken.map((bytes) => decodePdu(bytes))).toEqual([
      undefined,
      undefined,
      undefined,
      undefined,
    ]);
  });
});
