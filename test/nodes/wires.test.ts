import { describe, expect, it } from "vitest";
import { builtInSchemes } from "../../src/schemes/built-in.js";
import { startNetwork } from "../support/network.js";
import { plansOf, simulateOne } from "../support/simulate.js";
import { smallScenario, steps } from "./support/inspect.js";

/** Every procedure, with walks and X2 handovers, at a pool that a storm overloads. */
const EVERYTHING = `
  duration: 8s
  drain: 40s
  seed: 5
  network: { cells: 3, plmn: 310-410 }
  mme: { count: 2, capacity: 60/s, t3412: 20s }
  faults: [{ at: 5s, restart: mme-2, down: 1s }]
  devices:
    phones:
      count: 60
      hold: 2s
      moveEvery: 3s
      traffic:
        - { do: service-request, shape: poisson, rate: 8/s }
        - { do: pdn-connect, apn: ims, shape: poisson, rate: 4/s }
        - { do: bearer-request, shape: poisson, rate: 2/s }
        - { do: pdn-disconnect, apn: ims, shape: poisson, rate: 8/s }
        - { do: tau, shape: poisson, rate: 2/s }
        - { do: detach, shape: poisson, rate: 2/s }
    sos: { count: 5, priority: emergency, traffic: [{ do: attach, shape: uniform, over: 4s }] }
    sensors: { count: 40, priority: low, traffic: [{ do: trigger, shape: instant, at: 1s }] }
    meters: { count: 300, priority: low, traffic: [{ do: attach, shape: beta, at: 1s, over: 1s }] }`;

const NOT_CARRIED = ["group-paging", "congestion-release", "grant-time", "admme"];
const CARRIED = builtInSchemes
  .map(({ name }) => name)
  .filter((name) => !NOT_CARRIED.includes(name));

describe("the two wires", () => {
  it.each(
    [
      [],
      ["network.ciphering=eea0", "mme.costs.followUp=0.2"],
      ...CARRIED.map((name) => [`schemes.${name}={}`]),
    ].map((set) => [set]),
  )("give one result for one seed: %j", async (set) => {
    const on = async (wire) =>
      (await simulateOne(EVERYTHING, { set: [...set, `network.wire=${wire}`] })).result;
    const result = await on("protobuf");
    expect(result.groups.phones.succeeded).toBeGreaterThan(50);
    expect(result.radio.pages).toBeGreaterThan(30);
    expect(await on("3gpp")).toEqual(result);
  });

  it.each(["protobuf", "3gpp"])("let our MME ask for a withheld APN, on %s", async (wire) => {
    const yaml = smallScenario(`count: 3, apn: iot, ${steps("attach@0s", "bearer-request@1s")}`, {
      network: `wire: ${wire}`,
    });
    const network = await startNetwork(yaml, {
      network: { withholdsApn: true },
      traceImsi: "001010000000001",
    });
    network.advanceTo(2_000);
    expect(network.trace.map(({ nas }) => nas)).toContain("esmInformationResponse");
    expect(network.result().groups.ues.succeeded).toBe(6);
  });
});

describe("the 3GPP wire", () => {
  const on3gpp = (...set) => plansOf(EVERYTHING, { set: ["network.wire=3gpp", ...set] });

  it.each(NOT_CARRIED)("refuses %s at load", async (name) => {
    await expect(on3gpp(`schemes.${name}={}`)).rejects.toThrow(
      /needs .*, for which the 3GPP wire has no room; use network.wire: protobuf/,
    );
  });

  it("refuses a tree of sites, and a walk that needs an S1 handover", async () => {
    await expect(on3gpp("network.sites={}", "mme.count=1", "faults=[]")).rejects.toThrow(
      /sites relay S1/,
    );
    await expect(on3gpp("network.trackingAreas=3")).rejects.toThrow(/phones.hold.*S1 handover/s);
  });

  it("ends the run with the name of a scheme that adds a field without saying so", async () => {
    const scheme = { name: "tagger", swarm: () => ({ requestExtension: () => Uint8Array.of(1) }) };
    const set = ["network.wire=3gpp", "schemes.tagger={}"];
    await expect(simulateOne(EVERYTHING, { set, schemes: [scheme] })).rejects.toThrow(
      /scheme tagger on .* no room for a scheme's own field in \w+Request/,
    );
  });
});
