import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { deploymentOf } from "../../src/deploy/deployment.js";
import { writeDeployment } from "../../src/deploy/output-folder.js";
import { writeScenario } from "../../src/results/run-folder.js";
import { choosePlans } from "../../src/run/choose-plans.js";
import { readSubscriberList } from "../../src/scenario/data/subscriber-list.js";
import { loadScenario, parseScenario } from "../../src/scenario/load.js";
import { subscriberLines } from "../../src/scenario/subscriber-export.js";
import { temporaryFolder } from "../support/cli.js";

const LAB = `
duration: 5s
mme: { address: 192.0.2.2 }
devices:
  phones: { count: 2, traffic: [{ do: service-request, shape: constant, rate: 1/s }] }
`;
const load = (...set: string[]) => parseScenario(LAB, { set });

const KEY = "00112233445566778899aabbccddee";
const SIMS = [1, 2, 3, 4, 5].map((n) => `00101000000010${n},${KEY}0${n},${KEY}ff,8000,20`);
function loadWithSims(groups: string, more = "") {
  const folder = temporaryFolder({
    "sims.csv": ["imsi,k,opc,amf,sqn", ...SIMS].join("\n"),
    "s.yaml": `duration: 1s\ndevices: ${groups}\n${more}`,
  });
  return loadScenario(join(folder, "s.yaml"));
}

describe("mme.address", () => {
  it("implies the 3GPP wire, and runs no MME", async () => {
    const set = [
      "mme.address=[core.lab, '[2001:db8::1]:9']",
      "network={cells: 2, trackingAreas: 2, tac: 7}",
    ];
    const [plan] = (await load(...set)).variants;
    expect(plan.nodes.map(({ name }) => name)).toEqual(["swarm-1", "enb-1", "enb-2"]);
    expect([plan.network.wire, plan.network.cells.map(({ tac }) => tac)]).toEqual(["3gpp", [7, 8]]);
    expect(plan.network.mmes.map(({ address }) => address)).toEqual([
      { host: "core.lab", port: 36_412, route: "auto", udpPort: 9_899 },
      { host: "2001:db8::1", port: 9, route: "auto", udpPort: 9_899 },
    ]);
  });

  it.each([
    ["mme.capacity=5/s", /mme.capacity: describes stormbed's own MME/],
    ["mme.queue=5", /mme.queue: describes/],
    ["mme.costs.attach=2", /mme.costs: describes/],
    ["mme.count=2", /a list in mme.address/],
    ["mme.address=0.0.0.0", /expected HOST or HOST:PORT/],
    ["mme.address=[a, 'a:36412']", /has a:36412 twice/],
    ["network.wire=protobuf", /speaks only 3gpp/],
    ["network.links.delay=5ms", /tc netem/],
    ["devices.phones.traffic.0.do=trigger", /only stormbed's own MME takes triggers/],
    ["schemes.aimd={}", /runs in the MME/],
    ["faults=[{at: 1s, cut: s1}]", /does not cut or impair/],
    ["faults=[{at: 1s, pause: mme-1}]", /cannot be paused/],
    ["faults=[{at: 1s, capacity: 5/s}]", /capacity cannot be set/],
    ["faults=[{at: 1s, restart: mme-1, down: 2s}]", /--restart-mme/],
    ["thresholds=[mme.utilisation < 50%]", /cannot be measured from outside/],
  ])("refuses %s", async (set, message) => {
    await expect(load(set)).rejects.toThrow(message);
  });

  it("refuses --virtual, and a restart with no command", async () => {
    const scenario = await load("faults=[{at: 1s, restart: mme-1}]");
    expect(() => choosePlans(scenario, { virtual: true })).toThrow(/mme.address=false/);
    expect(() => choosePlans(scenario, {})).toThrow(/--restart-mme/);
    expect(choosePlans(scenario, { restartMme: "true" })).toHaveLength(1);
  });

  it("is deployed only where that loads it once, from a container that can reach it", async () => {
    const deploy = async (set: string, variants?: string[]) =>
      deploymentOf(await load(set), { platform: "compose", variants });
    await expect(deploy("variants={a: {}, b: {}}")).rejects.toThrow(/side by side/);
    await expect(deploy("mme.address=127.0.0.1")).rejects.toThrow(/the container itself/);
    const { files, nodeCount } = await deploy("variants={a: {}, b: {}}", ["b"]);
    expect([nodeCount, files.get("docker-compose.yml")]).toEqual([
      2,
      expect.stringContaining("--variant=b"),
    ]);
  });
});

describe("a subscriber list", () => {
  const THREE =
    "{ a: { count: 2, subscribers: sims.csv }, b: { subscribers: sims.csv, apn: iot } }";

  it("gives its rows to the groups that name it, one after another", async () => {
    const { groups } = (await loadWithSims(THREE)).variants[0].network;
    const lastDigits = groups.map(({ subscribers }) => subscribers.map(({ imsi }) => imsi.at(-1)));
    expect(lastDigits).toEqual([
      ["1", "2"],
      ["3", "4", "5"],
    ]);
    await expect(
      loadWithSims("{ a: { subscribers: sims.csv }, b: { count: 1, subscribers: sims.csv } }"),
    ).rejects.toThrow(/earlier groups take 5 of the file's 5/);
  });

  it("warns of an AMF that is not for EPS", () => {
    const file = join(
      temporaryFolder({ "s.csv": `imsi,k,opc,amf,sqn\n${SIMS[0].replace("8000", "2000")}` }),
      "s.csv",
    );
    expect(readSubscriberList(file, { mcc: "001", mnc: "01" }).warnings).toEqual([
      expect.stringMatching(/s.csv:2: the AMF lacks the separation bit/),
    ]);
  });

  it.each(["csv", "srsepc"] as const)("is read back whole from the format %s", async (format) => {
    const { variants } = await loadWithSims(THREE, "variants: { x: {}, y: {} }");
    const text = [...subscriberLines(variants, format).lines].join("");
    const file = join(temporaryFolder({ "out.csv": text }), "out.csv");
    const { records, warnings } = readSubscriberList(file, { mcc: "001", mnc: "01" });
    const keysOf = (sims) => sims.map(({ imsi, k, opc, amf }) => ({ imsi, k, opc, amf }));
    expect(keysOf(records)).toEqual(
      keysOf(variants[0].network.groups.flatMap((g) => g.subscribers)),
    );
    expect(warnings).toEqual([]);
  });

  it("has the fields and types that Open5GS reads, with an SQN that the USIM will take", async () => {
    const lines = [...subscriberLines((await loadWithSims(THREE)).variants, "open5gs").lines];
    expect(JSON.parse(lines[4])).toMatchObject({
      imsi: "001010000000105",
      security: { k: `${KEY}05`, opc: `${KEY}ff`, amf: "8000", sqn: { $numberLong: "65" } },
      slice: [
        { sst: 1, default_indicator: true, session: [{ name: "iot", type: 1, qos: { index: 9 } }] },
      ],
    });
  });

  it("is private in a run's folder, and in a deployment stays out of the image", async () => {
    const scenario = await loadWithSims(THREE);
    const folder = temporaryFolder();
    const modeOf = (path: string) => statSync(join(folder, path)).mode & 0o777;
    await writeScenario(folder, scenario);
    expect(modeOf("inputs/sims.csv")).toBe(0o600);
    for (const platform of ["compose", "kubernetes"] as const) {
      const { files } = deploymentOf(scenario, { platform });
      const holders = [...files].filter(([, content]) => Buffer.from(content).includes(KEY));
      expect(holders.map(([path]) => path)).toEqual(["secrets/subscribers-1.csv"]);
      writeDeployment(join(folder, platform), new Map(holders));
      expect(modeOf(`${platform}/secrets/subscribers-1.csv`)).toBe(0o600);
      expect(readFileSync(join(folder, platform, holders[0][0]), "utf8")).toContain(SIMS[4]);
    }
  });
});
