import { describe, expect, it } from "vitest";
import { cellMetrics, groupMetrics } from "../../src/nodes/metrics.js";
import { SecurityHeader } from "../../src/protocol/security/nas-security.js";
import { FIRST_IMSI, outcomeOf, steps } from "./support/inspect.js";
import { GUMMEI, PLMN, ScriptedMme, SERVED } from "./support/scripted-mme.js";

const MINUTE = 60_000;
const AREAS = [7, 2, 1].map((tac) => ({ plmn: PLMN, tac }));

describe.each(["protobuf", "3gpp"] as const)("on %s", (wire) => {
  /** The device has just sent its Attach Request. */
  async function attaching(group = "", later: string[] = [], network = "") {
    const traffic = steps("attach@0s", ...later);
    const mme = await new ScriptedMme(wire).start(`count: 1, ${group} ${traffic}`, { network });
    mme.network.advanceTo(0);
    return mme;
  }

  describe("a device with an MME that is not ours", () => {
    it.each([
      [true, "extendedServiceRequest"],
      [false, "serviceRequest"],
    ])("with low priority and the feature bit %s sends %s", async (bit, kind) => {
      const mme = await attaching("priority: low,", ["service-request@5s"]);
      mme.attach({ takesExtendedServiceRequest: bit });
      mme.network.advanceTo(5_000);
      expect(mme.heard.at(-1).kind).toBe(kind);
      mme.setUpContext();
      expect(outcomeOf(mme.network).succeeded).toBe(2);
    });

    it("keeps the GUTI and the bearer id that it was given", async () => {
      const mme = await attaching("", ["bearer-request@5s", "detach@30s"]);
      const guti = { plmn: "310410", mmeGroup: 0x8001, mmeCode: 0, mTmsi: 0 };
      mme.attach({ guti }, 11);
      expect(mme.last("attachComplete").bearerId).toBe(11);
      mme.network.advanceTo(5_000);
      mme.setUpContext(11);
      const { pti, linkedBearerId } = mme.last("bearerResourceAllocationRequest");
      expect(linkedBearerId).toBe(11);
      const nas = mme.seal("activateDedicatedBearerRequest", {
        pti,
        bearerId: 6,
        linkedBearerId,
        qci: 1,
      });
      mme.send("erabSetupRequest", { ...mme.ids, erabs: [{ erabId: 6, teid: 2, qci: 1, nas }] });
      mme.release();
      mme.network.advanceTo(30_000);
      expect(mme.last("detachRequest").guti).toMatchObject(guti);
      expect(outcomeOf(mme.network).succeeded).toBe(2);
    });

    it("answers a page for a small M-TMSI that is another device's number", async () => {
      const traffic = "traffic: [{ do: attach, shape: instant }]";
      const others = "devices.others={ count: 9, start: idle }";
      const mme = await new ScriptedMme(wire).start(`count: 1, ${traffic}`, { set: [others] });
      mme.network.advanceTo(0);
      mme.attach({ guti: { ...GUMMEI, mTmsi: 4 } });
      mme.send("s1Paging", { ueIdentityIndex: 1, sTmsi: { mmeCode: 26, mTmsi: 4 }, tais: AREAS });
      expect(mme.network.value(groupMetrics.paged, { group: "ues" })).toBe(1);
      expect(mme.last("initialUeMessage").sTmsi).toMatchObject({ mmeCode: 26, mTmsi: 4 });
    });

    it("attaches afresh when it is paged by its IMSI", async () => {
      const mme = await attaching();
      mme.attach();
      mme.send("s1Paging", { ueIdentityIndex: 1, imsi: FIRST_IMSI, tais: AREAS });
      expect(mme.all("attachRequest").map(({ body }) => body.imsi)).toEqual([
        FIRST_IMSI,
        FIRST_IMSI,
      ]);
    });

    it("keeps the whole TAI list, and a T3412 that a later accept leaves out", async () => {
      const mme = await attaching("", ["service-request@5s"]);
      mme.attach({ tais: AREAS, t3412: 0b0010_1001 });
      mme.network.advanceTo(5_000);
      expect(mme.heard.at(-1).kind).toBe("serviceRequest");
      mme.setUpContext();
      mme.release();
      for (const round of [1, 2, 3]) {
        mme.network.advanceTo(5_000 + round * 9 * MINUTE);
        expect(mme.all("trackingAreaUpdateRequest")).toHaveLength(round);
        expect(mme.last("trackingAreaUpdateRequest").updateType).toBe(3);
        mme.tell("trackingAreaUpdateAccept", {});
        mme.release();
      }
    });

    it("gives its identities and its APN, and takes a new GUTI", async () => {
      const mme = await attaching("apn: iot.example, hold: 1min,", ["tau@2min"]);
      mme.tell("identityRequest", { identityType: 2 });
      expect(mme.all("identityResponse")).toEqual([]);
      mme.secure({ wantsImeisv: true });
      expect(mme.last("securityModeComplete").imeisv).toMatch(/^\d{16}$/);
      for (const [identityType, key, digits] of [
        [1, "imsi", 15],
        [2, "imei", 15],
        [3, "imeisv", 16],
      ]) {
        mme.tell("identityRequest", { identityType });
        expect(mme.last("identityResponse")[key]).toHaveLength(digits);
      }
      mme.tell("esmInformationRequest", { pti: 1 });
      expect(mme.last("esmInformationResponse")).toMatchObject({ pti: 1, apn: "iot.example" });
      mme.acceptAttach();
      mme.tell("gutiReallocationCommand", { guti: { ...GUMMEI, mTmsi: 77 } });
      expect(mme.all("gutiReallocationComplete")).toHaveLength(1);
      mme.release();
      mme.network.advanceTo(2 * MINUTE);
      expect(mme.last("trackingAreaUpdateRequest").oldGuti.mTmsi).toBe(77);
    });

    it("attaches again without authentication", async () => {
      const mme = await attaching("", ["attach@5s"]);
      mme.attach();
      mme.network.advanceTo(5_000);
      mme.acceptAttach({ guti: undefined });
      expect(mme.all("attachComplete")).toHaveLength(2);
      expect(outcomeOf(mme.network).succeeded).toBe(2);
    });

    it("takes a plain reject after security mode, but does not trust its back-off", async () => {
      const mme = await attaching();
      mme.secure();
      mme.tell("attachReject", { emmCause: 22, t3346: 1 }, SecurityHeader.plain);
      mme.release();
      mme.network.advanceTo(14 * MINUTE);
      expect([outcomeOf(mme.network).rejects, mme.all("attachRequest").length]).toEqual([1, 1]);
      mme.network.advanceUntil(() => mme.all("attachRequest").length === 2, 16 * MINUTE);
    });

    it.each([
      [{ cipheringAlgorithm: 1 }, 24],
      [{ integrityAlgorithm: 1 }, 24],
      [{ replayedUeCapability: 0xf0f0 }, 23],
    ])("rejects the security mode %o with cause %d", async (command, cause) => {
      const mme = await attaching();
      mme.secure(command);
      expect(mme.last("securityModeReject").emmCause).toBe(cause);
    });

    it("leaves everything readable under EEA0", async () => {
      const mme = await attaching("", [], "ciphering: eea0");
      mme.attach();
      expect(mme.last("attachRequest").ueNetworkCapability).toBe(0x8020);
      const { nas } = mme.last("uplinkNasTransport");
      expect([nas[0], mme.readPlain(nas.subarray(6)).kind]).toEqual([0x27, "attachComplete"]);
    });
  });

  describe("an eNodeB with an MME that is not ours", () => {
    it("answers E-RAB Modify and Release, and a context modification", async () => {
      const mme = await attaching("hold: 1min,");
      mme.secure();
      mme.acceptAttach();
      const { ids } = mme;
      const modify = mme.seal("modifyBearerRequest", { pti: 0, bearerId: 5, qci: 8 });
      mme.send("erabModifyRequest", { ...ids, erabs: [{ erabId: 5, qci: 8, nas: modify }] });
      const nas = mme.seal("deactivateBearerRequest", { pti: 0, bearerId: 5, esmCause: 36 });
      mme.send("erabReleaseCommand", { ...ids, erabs: [{ erabId: 5, cause: 100 }], nas });
      mme.send("ueContextModificationRequest", ids);
      expect(mme.heard.slice(-7).map(({ kind }) => kind)).toEqual([
        ...["erabModifyResponse", "uplinkNasTransport", "modifyBearerAccept"],
        ...["erabReleaseResponse", "uplinkNasTransport", "deactivateBearerAccept"],
        "ueContextModificationResponse",
      ]);
      expect(mme.last("erabReleaseResponse")).toMatchObject({ ...ids, erabIds: [5] });
    });

    it("releases by the MME's id alone, 0 too, and reports one that it does not know", async () => {
      const mme = await attaching("hold: 1min,", ["service-request@5s"]);
      mme.secure();
      mme.acceptAttach();
      mme.send("ueContextReleaseCommand", { mmeUeId: 0, cause: 100 });
      expect(mme.last("ueContextReleaseComplete")).toMatchObject(mme.ids);
      mme.network.advanceTo(5_000);
      mme.mmeUeId = 2 ** 32 - 1;
      mme.setUpContext();
      for (const mmeUeId of [0, mme.mmeUeId])
        mme.send("ueContextReleaseCommand", { mmeUeId, cause: 100 });
      expect(mme.all("errorIndication").map(({ body }) => [body.mmeUeId, body.cause])).toEqual([
        [0, 13],
      ]);
      expect(mme.network.value(cellMetrics.connections)).toBe(0);
    });

    it("keeps S1 and its connections through Error Indications", async () => {
      const mme = await attaching("hold: 1min,");
      mme.secure();
      mme.acceptAttach();
      for (const body of [{ cause: 303 }, { cause: 200 }, {}, { ...mme.ids, cause: 304 }]) {
        mme.send("errorIndication", body);
      }
      const { network } = mme;
      expect(network.value(cellMetrics.errors)).toBe(4);
      expect([network.value(cellMetrics.connections), mme.all("s1SetupRequest").length]).toEqual([
        1, 1,
      ]);
      mme.send("errorIndication", { ...mme.ids, cause: 13 });
      expect(network.value(cellMetrics.connections)).toBe(0);
    });

    it("holds an Overload Start until its Stop, for the GUMMEIs that it names", async () => {
      const calls = [10, 11, 12].map((minute) => `service-request@${minute}min`);
      const mme = await attaching("deadline: 1s,", calls);
      mme.attach();
      const reaches = (minute: number) => {
        mme.network.advanceTo(minute * MINUTE + 10_000);
        return mme.all("serviceRequest").some(({ atMs }) => atMs === minute * MINUTE);
      };
      mme.send("overloadStart", { action: 0, gummeis: [GUMMEI] });
      expect(reaches(10)).toBe(false);
      mme.send("overloadStop", { gummeis: [{ ...GUMMEI, mmeCode: 27 }] });
      expect(reaches(11)).toBe(false);
      mme.send("overloadStop", { gummeis: [GUMMEI] });
      mme.send("overloadStart", { action: 0, gummeis: [{ ...GUMMEI, mmeCode: 27 }] });
      expect(reaches(12)).toBe(true);
    });

    it("waits for the answer to S1 Setup, and for the time that a failure gives", async () => {
      const mme = new ScriptedMme(wire);
      const answers = [
        undefined,
        ["s1SetupFailure", { cause: 205, timeToWaitS: 20 }],
        ["s1SetupResponse", SERVED],
      ];
      mme.onSetup = () => {
        const answer = answers.shift();
        if (answer) mme.say(...answer);
      };
      await mme.start("count: 1");
      expect(mme.all("s1SetupRequest").map(({ atMs }) => atMs)).toEqual([0, 10_000, 30_000]);
    });

    it("acknowledges a configuration update, and pages only in its own area", async () => {
      const mme = await attaching();
      mme.attach();
      mme.send("mmeConfigurationUpdate", { relativeCapacity: 0 });
      expect(mme.heard.at(-1).kind).toBe("mmeConfigurationUpdateAcknowledge");
      const sTmsi = { mmeCode: 26, mTmsi: 0xc000_0001 };
      mme.send("s1Paging", { ueIdentityIndex: 1, sTmsi, tais: AREAS.slice(0, 2) });
      expect(mme.network.value(cellMetrics.pagesSent)).toBe(0);
    });
  });
});

describe("what the 3GPP wire does not understand", () => {
  it("is answered with an Error Indication, or with an EMM Status", async () => {
    const mme = await new ScriptedMme("3gpp").start(`count: 1, ${steps("attach@0s")}`);
    mme.network.advanceTo(0);
    // A Write-Replace Warning Request with no element, whose criticality is reject.
    mme.sendBytes(Buffer.from("00240003000000", "hex"));
    expect(mme.last("errorIndication")).toMatchObject({ cause: 301, procedureCode: 36 });
    mme.secure();
    mme.send("downlinkNasTransport", { ...mme.ids, nas: mme.sealBytes(Uint8Array.of(7, 0x7f)) });
    expect(mme.last("emmStatus")).toEqual({ emmCause: 97 });
    mme.acceptAttach();
    expect(mme.network.result()).toMatchObject({
      groups: { ues: { succeeded: 1 } },
      discarded: { unexpected: 2 },
    });
  });
});
