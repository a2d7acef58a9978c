import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadScenario, parseScenario } from "../../src/scenario/load.js";
import type { Scenario } from "../../src/scenario/scenario.js";
import { temporaryFolder } from "../support/cli.js";
import { arrivalsOf, MINIMAL, planOf, refusalOf } from "./support.js";

const comparable = ({ name, seed, variants }: Scenario): string =>
  JSON.stringify([name, seed, variants, variants.map((plan) => arrivalsOf(plan, 20))]);

describe("keys", () => {
  test("only duration and devices are required", async () => {
    const plan = await planOf(MINIMAL);
    expect(plan).toMatchObject({ variant: "default", seed: 1, durationMs: 10_000, drainMs: 2_000 });
    expect(plan.nodes.map(({ name }) => name)).toEqual(["swarm-1", "enb-1", "mme-1"]);
    expect(plan.network).toMatchObject({
      radio: {
        model: "contention",
        slotMs: 5,
        preambles: 54,
        collision: "capture",
        grantsPerSlot: 15,
        backoffMs: 60,
        transmissionsMax: 10,
      },
      paging: { cycleMs: 640, recordsPerOccasion: 16, occasionsMax: 3, t3413Ms: 4_000, retries: 2 },
      mme: {
        capacityPerSecond: 1_000,
        queueLengthMax: 400,
        t3412Ms: 3_240_000,
        apns: ["internet"],
      },
      groups: [{ start: "idle", firstImsi: "001010000000001", holdMs: 0, deadlineMs: Infinity }],
    });
  });

  test("each reaches its setting", async () => {
    const { network, sampleIntervalMs } = await planOf(`
      duration: 1h
      sampleEvery: 2s
      network:
        cells: 5
        radio: { slot: 10ms, grants: unlimited, responseWindow: 7ms, detection: ramping, modificationPeriod: 1.28s }
        paging: { cycle: 1.28s, records: 8, occasions: 4, t3413: 6s, retries: 0 }
      mme: { capacity: 30000/min, queue: 2s, costs: { attach: 3, reject: 0.1 }, t3412: unlimited }
      devices:
        cars:
          { count: 10_000, priority: high, retries: 0, deadline: 5s, hold: 1s, trustPlainBackoff: true,
            cells: [1, 3-4], apn: IoT, roaming: other, transmissions: 3, moveEvery: 2min }`);
    expect(sampleIntervalMs).toBe(2_000);
    expect(network).toMatchObject({
      radio: {
        slotMs: 10,
        grantsPerSlot: Infinity,
        responseWindowMs: 7,
        detection: "ramping",
        modificationPeriodMs: 1_280,
      },
      paging: {
        cycleMs: 1_280,
        recordsPerOccasion: 8,
        occasionsMax: 4,
        t3413Ms: 6_000,
        retries: 0,
      },
      mme: {
        capacityPerSecond: 500,
        queueLengthMax: 1_000,
        costs: { attach: 3, tau: 1, reject: 0.1, followUp: 0 },
        t3412Ms: Infinity,
        apns: ["internet", "iot"],
      },
      groups: [
        {
          count: 10_000,
          priority: "high",
          retries: 0,
          deadlineMs: 5_000,
          holdMs: 1_000,
          trustPlainBackoff: true,
          cells: [1, 3, 4],
          apn: "iot",
          roaming: "other",
          transmissionsMax: 3,
          moveEveryMs: 120_000,
        },
      ],
    });
  });

  test.each(["1s", "10min", "1d", "100d"])(
    "a run of %s has at most 600 samples",
    async (length) => {
      const plan = await planOf(MINIMAL, { set: [`duration=${length}`] });
      expect((plan.durationMs + plan.drainMs) / plan.sampleIntervalMs).toBeLessThanOrEqual(600);
    },
  );

  test.each([
    ["001-01", "001", "01"],
    ['"001-001"', "001", "001"],
    ["00108", "001", "08"],
    ["310-09", "310", "09"],
    ["20800", "208", "00"],
  ])("the PLMN %s keeps its zeros", async (plmn, mcc, mnc) => {
    expect((await planOf(`${MINIMAL}network: { plmn: ${plmn} }`)).network.plmn).toEqual({
      mcc,
      mnc,
    });
  });

  test("what is allowed but will not happen as written gets a warning", async () => {
    const set = ["mme.t3412=61s", "faults=[{ at: 1h, pause: mme-1 }]"];
    const { warnings } = await parseScenario(MINIMAL, { set });
    expect(warnings.join()).toMatch(/NAS cannot carry this.*not before the end of the run/);
  });

  test("IMSIs keep their zeros, and default ones go round those that are given", async () => {
    const set = ["devices.meters={ count: 5 }", "devices.meters.imsi=001010000000008"];
    const { groups } = (await planOf(MINIMAL, { set })).network;
    expect(groups.map(({ firstImsi }) => firstImsi)).toEqual([
      "001010000000013",
      "001010000000008",
    ]);
  });

  test("quoted numbers, capitals, anchors and empty sections read as meant", async () => {
    const plan = await planOf(`
      version: "1"
      x-meter: &meter { count: "7", priority: LOW, trustPlainBackoff: yes }
      duration: 1s
      network: { transport: SCTP, radio: { grants: "12" } }
      mme: { queue: "30" }
      schemes:
      devices:
        a: { <<: *meter, count: 2, traffic: [{ do: Attach, shape: Instant }] }
        b: *meter`);
    expect(plan.network).toMatchObject({
      radio: { grantsPerSlot: 12 },
      mme: { queueLengthMax: 30 },
      groups: [
        { count: 2, priority: "low", start: "detached" },
        { count: 7, trustPlainBackoff: true },
      ],
    });
  });
});

describe("variants", () => {
  const yaml = `
    duration: 10s
    mme: { capacity: 100/s, queue: 7 }
    devices:
      phones: { count: 10, traffic: [{ do: tau, shape: poisson, rate: 5/s }, { do: tau, shape: instant }] }
    variants:
      10: { mme: { capacity: 200/s }, schemes: { overload-start: { start: 5 } } }
      2:
      constructor: { devices: { phones: { traffic: [{ do: tau, shape: poisson, rate: 5/s }] } } }
      1.50: { devices: { meters: { count: 3, imsi: 001019000000001 } } }`;
  const variantsWith = async (...set: string[]) => (await parseScenario(yaml, { set })).variants;

  test("keep their order and names; maps merge and lists replace", async () => {
    expect(
      (await variantsWith()).map(({ variant, network: { mme }, traffic }) => [
        variant,
        mme.capacityPerSecond,
        mme.queueLengthMax,
        traffic.length,
      ]),
    ).toEqual([
      ["10", 200, 7, 2],
      ["2", 100, 7, 2],
      ["constructor", 100, 7, 1],
      ["1.50", 100, 7, 2],
    ]);
  });

  test("see the same arrivals, which the seed decides", async () => {
    const arrivals = (await variantsWith()).map((plan) => arrivalsOf(plan));
    for (const other of arrivals) expect(other).toEqual(arrivals[0]);
    expect(arrivalsOf(await planOf(yaml, { seed: 2 }))).not.toEqual(arrivals[0]);
  });

  test("a set value wins in every variant, in lists too", async () => {
    for (const plan of await variantsWith(
      "mme.capacity=50/s",
      "devices.phones.traffic[0].rate=9/s",
    )) {
      expect(plan.network.mme.capacityPerSecond).toBe(50);
      expect(plan.traffic[0]?.expectedBy(1_000)).toBe(9);
    }
  });

  test("a value can be set in one variant", async () => {
    const plans = await variantsWith("variants.1.50.devices.phones.traffic.1.at=3s");
    expect(plans.map(({ traffic }) => traffic[1]?.startMs)).toEqual([0, 0, undefined, 3_000]);
  });

  test("setting a scheme's option does not add the scheme to other variants", async () => {
    const plans = await variantsWith("schemes.overload-start.start=6");
    expect(plans.map(({ schemes }) => schemes.length)).toEqual([1, 0, 0, 0]);
    expect(plans[0]?.schemes[0]?.options).toMatchObject({ start: 6 });
    expect((await variantsWith("schemes.overload-start=false"))[0]?.schemes).toEqual([]);
  });

  test("toYaml loads as the same scenario", async () => {
    const set = ["mme.capacity=50/s", "variants.2.network.plmn=00108", "name=007"];
    const scenario = await parseScenario(yaml, { set, seed: 9 });
    expect(comparable(await parseScenario(scenario.toYaml()))).toBe(comparable(scenario));
  });

  test.each([
    ["mme.capacty=1/s", "--set mme.capacty=1/s: mme.capacty: unknown key; did you mean capacity?"],
    ["mme.capacity", "expected PATH=VALUE"],
    ["devices.phones.traffic.2.at=1s", "there is no item 2"],
    ["variants.construtor.drain=1s", "did you mean constructor?"],
    ["variants.2.seed=4", "is the same for all variants"],
    ["__proto__.polluted=1", "expected PATH=VALUE"],
  ])("--set %s is refused", async (set, message) => {
    expect(await refusalOf(yaml, { set: [set] })).toContain(message);
  });
});

describe("a bad scenario", () => {
  test("gives all its errors, each once, with line, key and fix", async () => {
    const yaml = [
      "duration: 15",
      "network: { cells: 2, transport: tcp }",
      "devices:",
      "  phones:",
      "    count: 5",
      "    priorty: low",
      "    cells: [3]",
      "    traffic: [{ do: tau, shape: poisson, rtae: 5/s }]",
      "faults: [{ at: 1s, restart: enb-3 }]",
      "variants:",
      "  a: {}",
      "  b: { thresholds: [groups.phone.failed == 0] }",
    ].join("\n");
    expect((await refusalOf(yaml, { file: "storm.yaml" })).split("\n  ")).toEqual([
      "the scenario has 7 errors",
      "storm.yaml:1: duration: 15 needs a unit: write 15s or 15ms",
      'storm.yaml:2: network.transport: "tcp" is not known; choose from udp, sctp',
      "storm.yaml:6: devices.phones.priorty: unknown key; did you mean priority?",
      "storm.yaml:7: devices.phones.cells[0]: there is no cell 3; network.cells is 2, and they are numbered from 1",
      "storm.yaml:8: devices.phones.traffic[0].rtae: unknown key; did you mean rate?",
      'storm.yaml:9: faults[0].restart: this network has no "enb-3"; did you mean enb-1?',
      'storm.yaml:12: thresholds[0]: groups has no "phone"; did you mean phones? (in variant b)',
    ]);
  });

  const bomb = Array.from(
    { length: 9 },
    (_, n) => `x-${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`,
  );

  test.each([
    ["duration: 1s", ":3: duration: is written twice"],
    ["mme:\n\tcount: 2", ":4: not valid YAML"],
    ["---\nseed: 2", "a second document"],
    ["variants: { __proto__: {} }", "__proto__ cannot be a key"],
    ["variants: { ../up: {} }", "is not a name"],
    ["variants: { a: {}, A: {} }", "only in case"],
    ["name: =SUM(A1)", "is not a name"],
    ["name: “storm”", "typographic quotes"],
    ["variants: { a: { devices: { b: { count: 1, imsi: 1.01E+12 } } } }", "expected an IMSI"],
    ["variants: { a: { devices: { b: { count: 2000000 } } } }", "limit of 2000000"],
    ["network: { cells: 1001 }", "from 1 to 1000"],
    ["mme: { capacity: 1000001/s }", "limit of 1000000/s"],
    ["drain: 101d", "limit of 100d"],
    [`x-0: &a0 1\n${bomb.join("\n")}`, "aliases expanded"],
    ["x-loop: &a [*a]", "limit of 32 levels"],
    [`x-deep: ${"[".repeat(40)}${"]".repeat(40)}`, "limit of 32 levels"],
    [`x-a: &a 1\nx-b: [${Array(1_001).fill("*a")}]`, "limit of 1000 aliases"],
    [`#${"-".repeat(1_000_000)}`, "limit of 1 MB"],
  ])("is refused (%#)", async (addition, message) => {
    expect(await refusalOf(MINIMAL + addition)).toContain(message);
  });

  test("groups may not share an IMSI", async () => {
    const set = [
      "devices.phones.imsi=001010000000001",
      "devices.b={count: 1, imsi: 001010000000010}",
    ];
    expect(await refusalOf(MINIMAL, { set })).toContain(
      "001010000000010 is also in the group phones",
    );
  });
});

describe("a scenario's file", () => {
  const text = `name: Zähler\r\n${MINIMAL.replaceAll("\n", "\r\n")}`;

  test.each([
    ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
    ["UTF-16LE", Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["UTF-16BE with no mark", Buffer.from(text, "utf16le").swap16()],
    [
      "UTF-8 but for a comment",
      Buffer.concat([Buffer.from("# Größe\n", "latin1"), Buffer.from(text)]),
    ],
  ])("may be %s", async (_, bytes) => {
    const file = join(temporaryFolder({ "a.yaml": bytes }), "a.yaml");
    expect((await loadScenario(file)).name).toBe("Zähler");
  });

  test("is refused where it cannot be read as meant", async () => {
    const folder = temporaryFolder({ "a.yaml": Buffer.from(text, "latin1") });
    await expect(loadScenario(join(folder, "a.yaml"))).rejects.toThrow("save the file as UTF-8");
    await expect(loadScenario(join(folder, "b.yaml"))).rejects.toThrow("there is no such file");
    await expect(loadScenario(folder)).rejects.toThrow("is a folder");
    await expect(loadScenario("meter-strom")).rejects.toThrow("did you mean meter-storm?");
  });
});
