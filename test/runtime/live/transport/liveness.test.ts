import { describe, expect, it, vi } from "vitest";
import { runtimeMetrics } from "../../../../src/kernel/runtime-metrics.js";
import {
  connectedPair,
  ELSEWHERE,
  ENB,
  FakeNetwork,
  MME,
  openPair,
  pass,
  useFakeClock,
} from "./support/fake-network.js";
import { linkPlan, range, TRANSPORTS } from "./support/probe.js";

useFakeClock();

describe.each(TRANSPORTS)("liveness over %s", (transport) => {
  it("keeps an idle link up with one small datagram a second each way", async () => {
    const { network, enb, mme } = await connectedPair(transport);
    network.sent.length = network.lookups.length = 0;
    await pass(10_000);
    expect([enb.changes, mme.changes]).toEqual([["up mme"], ["up enb"]]);
    expect(network.sent.map(({ bytes }) => bytes.length)).toEqual(Array(20).fill(14));
    expect(network.lookups).toEqual([]);
  });

  it.each(["enb", "mme"] as const)("reports a killed %s after 5 s", async (victim) => {
    const pair = await connectedPair(transport);
    const survivor = victim === "enb" ? pair.mme : pair.enb;
    pair[victim].killed = true;
    await pass(4_900);
    expect(survivor.isUp(victim)).toBe(true);
    await pass(400);
    expect(survivor.changes).toEqual([`up ${victim}`, `down ${victim}`]);
    expect(survivor.total(runtimeMetrics.linkUp)).toBe(0);
  });

  it("rides out a stall of 3.5 s", async () => {
    const { network, enb, mme } = await connectedPair(transport);
    await pass(900);
    const endMs = performance.now() + 3_500;
    network.route = () => [Math.max(1, endMs - performance.now())];
    await pass(10_000);
    expect([enb.changes, mme.changes]).toEqual([["up mme"], ["up enb"]]);
    expect(enb.total(runtimeMetrics.datagramsMalformed)).toBe(0);
    expect(mme.total(runtimeMetrics.datagramsMalformed)).toBe(0);
  });

  it("waits 20 s while it is itself too busy to empty its socket", async () => {
    const { enb, mme } = await connectedPair(transport);
    mme.busy = enb.killed = true;
    await pass(19_900);
    expect(mme.isUp("enb")).toBe(true);
    await pass(400);
    expect(mme.isUp("enb")).toBe(false);
  });

  it("takes both ends down when one direction fails", async () => {
    const { network, enb, mme } = await connectedPair(transport);
    network.route = ({ from }) => (from === MME ? [] : [1]);
    await pass(5_300);
    expect([enb.isUp("mme"), mme.isUp("enb")]).toEqual([false, false]);
    await pass(20_000);
    expect(mme.changes).toEqual(["up enb", "down enb"]);
  });

  it("finds a listener that restarted on the same port within 2 s of its death", async () => {
    const { network, enb, mme } = await connectedPair(transport);
    mme.killed = true;
    const reborn = await network.open("mme", MME);
    await pass(2_000);
    expect(enb.changes).toEqual(["up mme", "down mme", "up mme"]);
    enb.sendNumbers("mme", 3);
    await pass(10);
    expect(reborn.numbers).toEqual([0, 1, 2]);
  });

  it.each([ENB, ELSEWHERE])("takes a restarted dialer at %o for a new peer", async (remote) => {
    const { network, enb, mme } = await connectedPair(transport);
    enb.killed = true;
    const reborn = await network.open("enb", remote);
    reborn.transport.dial("mme", mme.address);
    await pass(50);
    expect(mme.changes).toEqual(["up enb", "down enb", "up enb"]);
    mme.sendNumbers("enb", 3);
    await pass(10);
    expect(reborn.numbers).toEqual([0, 1, 2]);
  });

  it("follows a new address at once, and ignores the same one", async () => {
    const { network, enb, mme } = await connectedPair(transport);
    enb.transport.dial("mme", mme.address);
    await pass(50);
    expect(enb.changes).toEqual(["up mme"]);
    const moved = await network.open("mme", ELSEWHERE);
    enb.transport.dial("mme", moved.address);
    await pass(50);
    expect(enb.changes).toEqual(["up mme", "down mme", "up mme"]);
    expect(moved.isUp("enb")).toBe(true);
  });

  it("retries a late name, and follows it when its address changes", async () => {
    const { network, enb, mme } = await openPair(transport);
    enb.transport.dial("mme", { host: "mme.test", port: MME.port });
    while (network.lookups.length < 3) await pass(10);
    network.names.set("mme.test", MME.address);
    await pass(600);
    expect(enb.changes).toEqual(["up mme"]);
    expect(enb.logged.filter((line) => line.includes("cannot resolve"))).toHaveLength(1);

    mme.killed = true;
    network.names.set("mme.test", ELSEWHERE.address);
    const moved = await network.open("mme", { ...ELSEWHERE, port: MME.port });
    await pass(2_000);
    expect(enb.changes).toEqual(["up mme", "down mme", "up mme"]);
    expect(moved.isUp("enb")).toBe(true);
  });

  it("tries the last address while the name service is away", async () => {
    const { network, enb, mme } = await openPair(transport);
    network.names.set("mme.test", MME.address);
    enb.transport.dial("mme", { host: "mme.test", port: MME.port });
    await pass(50);
    network.names.clear();
    mme.killed = true;
    await network.open("mme", MME);
    await pass(2_000);
    expect(enb.changes).toEqual(["up mme", "down mme", "up mme"]);
  });

  it("redials with jitter, and says once that nobody answers", async () => {
    const { network, enb, mme } = await openPair(transport);
    const timesMs: number[] = [];
    network.route = () => (timesMs.push(performance.now()), []);
    enb.transport.dial("mme", mme.address);
    await pass(20_000);
    const waitsMs = timesMs.slice(5).map((timeMs, index) => timeMs - timesMs[index + 4]!);
    expect(Math.min(...waitsMs)).toBeGreaterThanOrEqual(249);
    expect(Math.max(...waitsMs)).toBeLessThanOrEqual(501);
    expect(new Set(waitsMs).size).toBeGreaterThan(10);
    expect(enb.logged).toEqual([expect.stringMatching(/no answer.*192\.0\.2\.2:5002/)]);
  });

  it.each(range(9))("comes up once when datagram %i of the set-up is lost", async (lost) => {
    const { network, enb, mme } = await openPair(transport);
    network.route = () => (network.sent.length === lost + 1 ? [] : [1]);
    enb.transport.dial("mme", mme.address);
    await pass(1_500);
    expect([enb.changes, mme.changes]).toEqual([["up mme"], ["up enb"]]);
  });

  it("comes up on a path whose round trip takes 300 ms", async () => {
    const { network, enb, mme } = await openPair(transport);
    network.route = () => [150];
    enb.transport.dial("mme", mme.address);
    await pass(15_000);
    expect([enb.changes, mme.changes]).toEqual([["up mme"], ["up enb"]]);
  });

  it("serves 150 links on one port", async () => {
    const names = range(150).map((index) => `enb-${index}`);
    const network = new FakeNetwork(names.map((name) => linkPlan(name, "mme", transport)));
    const mme = await network.open("mme", MME);
    mme.react = (peer, message) => mme.transport.send(peer, message);
    const enbs = await Promise.all(
      names.map((name, index) => network.open(name, { ...ENB, port: 6000 + index })),
    );
    for (const enb of enbs) enb.transport.dial("mme", mme.address);
    await pass(50);
    enbs.forEach((enb, index) => enb.sendNumbers("mme", 1, index));
    await pass(50);
    expect(enbs.map((enb) => enb.numbers)).toEqual(range(150).map((index) => [index]));
  });

  it("on closing, sends what is left, tells its peer and leaves no timer", async () => {
    const { enb, mme } = await connectedPair(transport);
    enb.sendNumbers("mme", 5_000);
    void enb.transport.close();
    await pass(100);
    expect(mme.numbers).toEqual(range(5_000));
    expect([enb.changes, mme.changes]).toEqual([["up mme"], ["up enb", "down enb"]]);
    await mme.transport.close();
    await pass(10);
    expect(vi.getTimerCount()).toBe(0);
  });
});
