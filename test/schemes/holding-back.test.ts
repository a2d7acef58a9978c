import { describe, expect, it } from "vitest";
import type { Scheme } from "../../src/schemes/api.js";
import { parseScenario } from "../../src/scenario/load.js";
import { runCli, temporaryFolder } from "../support/cli.js";
import { simulate, simulateOne } from "../support/simulate.js";

const storm = (schemes: string, meters = "", entry = "") => `
duration: 2s
drain: 1s
mme: { capacity: 100/s }
devices:
  meters: { count: 300, ${meters} traffic: [{ ${entry} do: attach, shape: uniform, over: 1s }] }
schemes: { ${schemes} }`;

const warningsOf = async (yaml: string, schemes?: Scheme[]) =>
  (await parseScenario(yaml, { schemes })).warnings;

describe("a scheme that can hold back no device", () => {
  const forMachines = "overload-start nas-backoff aimd acb aimd-core congestion-release grant-time";
  it.each(forMachines.split(" "))("is %s with no low priority, and says so", async (name) => {
    expect(await warningsOf(storm(`${name}: {}`))).toEqual([
      expect.stringMatching(
        `schemes.${name}.* can hold back no device.*a group with priority: low$`,
      ),
    ]);
    expect(await warningsOf(storm(`${name}: {}`, "priority: low,"))).toEqual([]);
    expect(await warningsOf(storm(`${name}: {}`, "", "priority: low,"))).toEqual([]);
  });

  it.each([
    "adaptive: {}",
    "delay-shedding: {}",
    "overload-start: { action: reject-rrc-cr-signalling }",
    "nas-backoff: { reject: normal }, congestion-release: {}",
    "nas-backoff: { acb: { signalling: { factor: 0.1 } } }",
  ])("is not %s, which does hold normal priority back", async (schemes) => {
    expect(await warningsOf(storm(schemes))).toEqual([]);
    const [plain, held] = [await simulateOne(storm("")), await simulateOne(storm(schemes))];
    expect(held.result.mme.dropped).toBeLessThan(plain.result.mme.dropped);
  });

  it("may lack the traffic that it acts on", async () => {
    const dataOnly = "overload-start: { action: reject-non-emergency-mo-dt }";
    expect((await warningsOf(storm(dataOnly)))[0]).toMatch(/can hold back no device/);
    expect((await warningsOf(storm("group-paging: {}")))[0]).toMatch(/traffic with do: trigger$/);
  });

  it("may be a user's, if it says what it holds back", async () => {
    const schemes: Scheme[] = [
      { name: "says", canHoldBack: ({ priority }) => priority === "high" },
      { name: "silent" },
    ];
    expect(await warningsOf(storm("says: {}, silent: {}"), schemes)).toEqual([
      expect.stringMatching(/schemes.says.*priority: high$/),
    ]);
  });

  it.each([["check"], ["run", "--virtual"]])("is named by %s", async (...command) => {
    const cwd = temporaryFolder({ "s.yaml": storm("aimd: {}") });
    const { code, stderr } = await runCli([...command, "s.yaml"], { cwd });
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/^warning: s.yaml:7.*aimd.*no device/m),
    ]);
  });
});

it.each(["300", "unlimited"])(
  "default watermarks protect phones behind a queue of %s",
  async (queue) => {
    const outcomes = await simulate(`
    duration: 40s
    drain: 6s
    mme: { capacity: 20/s, queue: ${queue} }
    devices:
      phones: { count: 200, traffic: [{ do: service-request, shape: poisson, rate: 2/s }] }
      iot: { count: 3000, priority: low, traffic: [{ do: attach, shape: uniform, at: 5s, over: 10s }] }
    variants:
      plain: {}
      overload-start: { schemes: { overload-start: {} } }
      nas-backoff: { schemes: { nas-backoff: {} } }
      aimd: { schemes: { aimd: {} } }
      adaptive: { schemes: { adaptive: {} } }`);
    const { plain, ...schemes } = outcomes;
    expect(plain?.result.groups.phones?.successRate).toBeLessThan(0.6);
    for (const [name, { result }] of Object.entries(schemes)) {
      expect(result.groups.phones?.successRate, name).toBe(1);
    }
  },
);
