import { describe, expect, it } from "vitest";
import { encodePdu } from "../../support/messages.js";
import { expectNothingHeld, outcomeOf } from "../../nodes/support/inspect.js";
import { startNetwork } from "../../support/network.js";
import { plansOf } from "../../support/simulate.js";
import { figuresOf, groupRecords, range, scenario, woken } from "./support.js";

async function after(timeMs: number, parts: Parameters<typeof scenario>[0]) {
  const network = await startNetwork(scenario(parts));
  network.advanceTo(timeMs);
  return network;
}

const INSTANT = "{ do: trigger, shape: instant }";

describe("group-paging in one cell", () => {
  it("spreads a chunk over N / 3 ms, and delays each by 1 ms a device until one is measured", async () => {
    const network = await after(10_000, { traffic: INSTANT, scheme: "chunk: 150, burstRate: 0/s" });
    const records = groupRecords(network).map(({ record }) => record);
    expect(records.map(({ backoffWindowMs }) => backoffWindowMs)).toEqual([50, 50, 50, 50]);
    expect(records.map(({ addedDelayMs }) => addedDelayMs)).toEqual([0, 150, 300, 450]);
    expect(woken(network)).toEqual(range(600));
    expect(figuresOf(network)).toMatchObject({
      records: 4,
      chunkMedian: 150,
      machinePagingFailureRate: 0,
      phoneWaitMs: null,
    });
    network.advanceTo(30_000);
    expectNothingHeld(network);
  });

  it("swamps random access with one naive page, and counts that as no paging failure", async () => {
    const scheme = "chunk: all, backoff: false, burstRate: 0/s";
    const network = await after(8_000, { count: 2_000, scheme, network: "paging: { retries: 0 }" });
    const figures = figuresOf(network);
    expect(figures).toMatchObject({ records: 1, machinePagingFailureRate: 0 });
    expect(figures.machineAccessFailureRate).toBeCloseTo(0.37, 1);
    expect(outcomeOf(network).failed).toBe(Math.round(2_000 * figures.machineAccessFailureRate!));
  });

  it("loses every device of a chunk that misses its three occasions", async () => {
    const scheme = "chunk: 10, burstRate: 0/s";
    const network = await after(3_000, {
      traffic: INSTANT,
      scheme,
      network: "paging: { retries: 0 }",
    });
    expect(outcomeOf(network)).toMatchObject({ succeeded: 480, failed: 120 });
    expect(figuresOf(network).machinePagingFailureRate).toBe(0.2);
  });

  it.each([
    { rate: "500/s", addressing: "range", sizes: [100, 100] },
    { rate: "2000/s", addressing: "range", sizes: [100, 1_100] },
    { rate: "500/s", addressing: "prefix", sizes: [128, 128] },
    { rate: "2000/s", addressing: "prefix", sizes: [128, 128, 256, 512] },
  ])(
    "at $rate by $addressing begins with chunks of $sizes",
    async ({ rate, addressing, sizes }) => {
      const traffic = `{ do: trigger, shape: constant, rate: ${rate}, over: 600ms }`;
      const scheme = `burstRate: 0/s, addressing: ${addressing}`;
      const network = await after(1_700, { count: 1_500, traffic, scheme });
      const named = groupRecords(network).map(
        ({ record: { address } }) => address!.count || 2 ** (32 - address!.maskLength),
      );
      expect(named.slice(0, sizes.length)).toEqual(sizes);
    },
  );

  it("pages a slow group at once and singly, while another bursts", async () => {
    const others =
      "phones: { count: 200, traffic: [{ do: trigger, shape: poisson, rate: 60/s, over: 2s }] }";
    const network = await after(5_000, { others });
    const singles = network.sent("s1Paging").filter(({ body }) => (body.sTmsi?.mTmsi ?? 0) >= 600);
    const triggers = network
      .sent("deviceTriggerRequest")
      .filter(({ body }) => Number(body.imsi.slice(-4)) > 600);
    expect(triggers.length).toBeGreaterThan(80);
    expect(singles.map(({ atMs }) => atMs)).toEqual(triggers.map(({ atMs }) => atMs));
    expect(outcomeOf(network).succeeded).toBe(600);
  });

  it("keeps the answers within a finite MME's capacity", async () => {
    const mme = "capacity: 200/s, queue: 60";
    const paced = (await after(6_000, { mme })).result();
    const unpaced = (await after(3_000, { mme, scheme: "mmeShare: unlimited" })).result();
    expect(paced.mme).toMatchObject({ served: 600, dropped: 0 });
    expect(unpaced.mme.dropped).toBeGreaterThan(300);
  });

  it("lets aimd protect the MME from chunks that are not paced", async () => {
    const yaml = scenario({ mme: "capacity: 400/s, queue: 160", scheme: "mmeShare: unlimited" });
    const dropped = async (set: string[]) => {
      const network = await startNetwork(yaml, { set });
      network.advanceTo(4_000);
      return network.result().mme.dropped;
    };
    expect(await dropped([])).toBeGreaterThan(200);
    expect(await dropped(["schemes.aimd={}"])).toBe(0);
  });

  it("tells the eNodeB of failed devices only as an idealisation", async () => {
    const failuresTold = async (scheme: string) => {
      const network = await after(1_500, {
        count: 200,
        group: "transmissions: 1",
        scheme: `backoff: false, ${scheme}`,
      });
      return network.sent("schemeMessage").filter(({ from }) => from === "swarm-1").length;
    };
    expect(await failuresTold("")).toBe(0);
    expect(await failuresTold("exactFailures: true")).toBeGreaterThan(100);
  });

  it("wakes nobody on payloads that make no sense", async () => {
    const network = await after(0, {
      count: 50,
      traffic: "{ do: trigger, shape: instant, at: 5s }",
    });
    for (const bytes of [[], [255, 255], [10, 0, 18, 0], [10, 0, 18, 7, 13, 0, 0, 0, 1, 24, 99]]) {
      const extension = { scheme: "group-paging", payload: Uint8Array.from(bytes) };
      network.inject("mme-1", "enb-1", encodePdu("s1Paging", { extensions: [extension] }));
      network.inject(
        "enb-1",
        "swarm-1",
        encodePdu("rrcPaging", { records: [{ extensions: [extension] }] }),
      );
      network.inject("enb-1", "mme-1", encodePdu("schemeMessage", extension));
    }
    network.advanceTo(4_000);
    expect(woken(network)).toEqual([]);
    network.advanceTo(8_000);
    expect(outcomeOf(network).succeeded).toBe(50);
  });

  it.each([
    ["groups: [meters]", /"meters", which is no device group; choose from ues/],
    ["addressing: prefix, chunk: 100", /power of two such as 128/],
  ])("refuses %s", async (scheme, message) => {
    await expect(plansOf(scenario({ scheme }))).rejects.toThrow(message);
  });
});
