import { describe, expect, test } from "vitest";
import { hexGrid } from "../../src/scenario/topology/hex-grid.js";
import { MINIMAL, planOf, refusalOf } from "./support.js";

test("every grid is one patch, split evenly, with mutual neighbours", () => {
  for (let cells = 1; cells <= 40; cells++) {
    for (let areas = 1; areas <= Math.min(cells, 5); areas++) {
      const grid = hexGrid(cells, areas);
      const reached = new Set([1]);
      for (const id of reached) for (const other of grid[id - 1]!.neighbours) reached.add(other);
      expect(reached.size).toBe(cells);
      expect(new Set(grid.map(({ area }) => area)).size).toBe(areas);
      const isMutual = grid.every(({ neighbours }, index) =>
        neighbours.every((other) => grid[other - 1]!.neighbours.includes(index + 1)),
      );
      expect(isMutual).toBe(true);
    }
  }
  expect(hexGrid(19, 1).filter(({ neighbours }) => neighbours.length === 6)).toHaveLength(7);
});

test("a site tree has the MMEs and round trips of Kominami et al.", async () => {
  const { network, links } = await planOf(
    `${MINIMAL}network: { cells: 148, trackingAreas: 4, sites: { sgw: { mmes: 5 }, pgw: { mmes: 5 } } }`,
  );
  expect(new Set(network.mmes.flatMap(({ codes }) => codes)).size).toBe(173);
  const sgw = network.mmes.find(({ name }) => name === "mme-sgw-2");
  expect(network.cells[37]).toMatchObject({
    tac: 2,
    mmes: ["mme-enb-38"],
    homeMmeCodes: sgw?.codes,
  });
  const hops = [
    ["enb-38", "swarm-1"],
    ["enb-38", "mme-enb-38"],
    ["mme-enb-38", "mme-sgw-2"],
    ["mme-sgw-2", "mme-pgw-1"],
  ];
  const delays = hops.map(
    ([a, b]) => links.find(({ from, to }) => from === a && to === b)?.delayMs,
  );
  expect(delays).toEqual([2, 0, 20, 3]);
});

test("a pool is fully linked, and its devices start in proportion to its weights", async () => {
  const { network, links } = await planOf(`${MINIMAL}
network: { cells: 2, transport: sctp, links: { delay: 1ms, loss: 1%, s1: { delay: 9ms } } }
mme: { count: 3, relativeCapacity: [100, 50, 0] }`);
  expect(network.cells[0]?.homeMmeCodes).toEqual([1, 2, 1]);
  expect(
    links
      .map(({ kind, transport, delayMs, loss }) => `${kind} ${transport} ${delayMs} ${loss}`)
      .sort(),
  ).toEqual([
    ...Array(2).fill("radio udp 1 0.01"),
    ...Array(6).fill("s1 sctp 9 0.01"),
    ...Array(3).fill("s10 sctp 1 0.01"),
  ]);
});

test("each cell can have its own number of preambles", async () => {
  const plan = await planOf(`${MINIMAL}network: { cells: 2, radio: { preambles: [100, 150] } }`);
  expect(plan.network.radio).toMatchObject({ preambles: 150, preamblesByCell: [100, 150] });
});

test("X2 and the app server exist only where they are needed", async () => {
  const kinds = async (...set: string[]) =>
    new Set(
      (await planOf(`${MINIMAL}network: { cells: 3 }`, { set })).links.map(({ kind }) => kind),
    );
  expect(await kinds()).toEqual(new Set(["radio", "s1"]));
  expect(await kinds("devices.phones.moveEvery=1s")).toContain("x2");
  expect(await kinds("devices.phones.traffic=[{ do: trigger, shape: instant }]")).toContain(
    "service",
  );
});

test.each([
  ["network: { radio: { preambles: [100, 150] } }", "one for each cell"],
  ["network: { swarms: 2 }", "each needs a cell"],
  ["network: { cells: 300, sites: {} }", "limit of 255"],
  ["network: { sites: {} }\nmme: { count: 2 }", "is for a pool"],
  ["mme: { count: 2, relativeCapacity: [1] }", "one for each MME"],
])("%j is refused", async (addition, message) => {
  expect(await refusalOf(MINIMAL + addition)).toContain(message);
});

describe("faults", () => {
  const withFaults = (faults: string): string =>
    `${MINIMAL}network: { cells: 2 }\nfaults: [${faults}]`;

  test("are planned in order of time, on real links", async () => {
    const { faults } = await planOf(
      withFaults(`{ at: 5s, capacity: 50/s }, { at: 1s, restart: mme-1, down: 2s }, { at: 2s, pause: enb-1, for: 1s },
        { at: 3s, cut: [mme-1, enb-2], for: 1s }, { at: 4s, impair: s1, loss: 5% }`),
    );
    expect(faults).toEqual([
      { kind: "restart", atMs: 1_000, forMs: 2_000, node: "mme-1" },
      { kind: "pause", atMs: 2_000, forMs: 1_000, node: "enb-1" },
      { kind: "cut", atMs: 3_000, forMs: 1_000, links: [["enb-2", "mme-1"]] },
      {
        kind: "impair",
        atMs: 4_000,
        forMs: Infinity,
        links: [
          ["enb-1", "mme-1"],
          ["enb-2", "mme-1"],
        ],
        delayMs: 0,
        jitterMs: 0,
        loss: 0.05,
      },
      { kind: "capacity", atMs: 5_000, forMs: Infinity, node: "mme-1", capacityPerSecond: 50 },
    ]);
  });

  test.each([
    ["{ at: 1s, cut: [enb-1, enb-2] }", "no link between enb-1 and enb-2"],
    ["{ at: 1s, cut: s10 }", "no s10 links"],
    ["{ at: 1s, impair: s1 }", "changes nothing"],
    ["{ at: 1s, capacity: 5/s, mme: enb-1 }", "enb-1 has no capacity"],
    ["{ at: 1s, restart: mme-1, pause: mme-1 }", "exactly one of"],
    ["{ at: 1s, restart: mme-1, down: 2s }, { at: 2s, pause: mme-1 }", "down or paused until 3s"],
  ])("%s is refused", async (faults, message) => {
    expect(await refusalOf(withFaults(faults))).toContain(message);
  });
});
