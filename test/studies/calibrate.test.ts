import { join } from "node:path";
import { expect, test } from "vitest";
import { parseScenario } from "../../src/scenario/load.js";
import { leastSquares } from "../../src/studies/calibrate/least-squares.js";
import {
  checkDestination,
  modelledScenario,
} from "../../src/studies/calibrate/modelled-scenario.js";
import { burstStep } from "../../src/studies/calibrate/steps.js";
import { Subject } from "../../src/studies/calibrate/subject.js";
import { temporaryFolder } from "../support/cli.js";

const imsi = (row: number) => `00101${String(row).padStart(10, "0")}`;
const LAB = `
duration: 5s
mme: { address: 192.0.2.2, sctp: udp }
devices:
  phones: { count: 30, subscribers: sims.csv }
  meters: { count: 200, subscribers: sims.csv, traffic: [{ do: attach, shape: uniform }] }
thresholds: [groups.meters.successRate > 99%]
variants:
  bare:
    thresholds: [externalMme.s1Losses == 0, mme.dropped == 0]
  shielded: { shield: {}, network: { cells: 2 } }
`;

async function lab(text = LAB) {
  const sims = Array.from({ length: 230 }, (_, at) => imsi(at + 1)).join("\n");
  const folder = temporaryFolder({ "sims.csv": sims, "mine.yaml": text });
  return { folder, scenario: await parseScenario(text, { file: join(folder, "mine.yaml") }) };
}

test.each([LAB, LAB.replaceAll(", subscribers: sims.csv", "")])(
  "a step uses the SIMs of the largest group alone, and no shield (%#)",
  async (text) => {
    const { scenario } = await lab(text);
    const subject = new Subject(scenario, scenario.variants[1]);
    const step = burstStep("attach", subject.devicesMax, 1_000);
    const [{ network }] = (await parseScenario(subject.measuring(step))).variants;
    const used = network.groups.slice(-2).map(({ firstImsi, count }) => [firstImsi, count]);
    const first = Number(scenario.variants[1].network.groups[1].firstImsi.slice(5));
    expect(used).toEqual([
      [imsi(first), 180],
      [imsi(first + 180), 20],
    ]);
    expect(network.mmes).toEqual([expect.not.objectContaining({ shield: "shield-1" })]);
    expect(network.mmes[0].address).toMatchObject({ host: "192.0.2.2", route: "udp" });
  },
);

test("every variant gets the model in place of the address, and keeps the rest", async () => {
  const { scenario, folder } = await lab();
  const file = join(folder, "model.yaml");
  const model = {
    ...{
      mmes: 1,
      workMs: { "service-request": 4, attach: 10 },
      followUpMs: 2,
      queue: 90.4,
      retransmits: true,
      s1DelayMs: 1.5,
    },
    hss: { workMs: 20, delayMs: 3, queueMs: Infinity, timeoutMs: 60_000 },
  };
  const text = modelledScenario(scenario, "bare", model, file);
  const { variants } = await parseScenario(text, { file });
  expect(text).toContain("subscribers: sims.csv");
  for (const { network, links } of variants) {
    expect(network.mmes[0].address).toBeUndefined();
    expect(network.mme).toMatchObject({
      capacityPerSecond: 250,
      queueLengthMax: 90,
      costs: { attach: 2.5, followUp: 0.5 },
    });
    expect(network.hss.capacityPerSecond).toBe(50);
    expect(links.find(({ kind }) => kind === "s1").delayMs).toBe(1.5);
  }
  expect(variants.map(({ network }) => network.cells.length)).toEqual([1, 2]);
  expect(variants[0].thresholds.map(({ rule }) => rule)).toEqual(["mme.dropped == 0"]);
});

test("it overwrites no file of the user's, and needs enough SIMs", async () => {
  const { folder, scenario } = await lab(LAB.replace("count: 200", "count: 50"));
  expect(() => checkDestination(join(folder, "mine.yaml"))).toThrow("name a new file");
  expect(() => new Subject(scenario, scenario.variants[0])).toThrow("give one group 100 or more");
});

test("the fit finds the minimum of a curved valley", async () => {
  const { point } = await leastSquares(async ([x, y]) => [3 * (y - x * x), 1 - x], [0, 0.5]);
  expect(point).toEqual([expect.closeTo(1, 1), expect.closeTo(1, 0.9)]);
});
