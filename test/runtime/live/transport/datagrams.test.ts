import { describe, expect, it } from "vitest";
import { runtimeMetrics } from "../../../../src/kernel/runtime-metrics.js";
import { DatagramType, typeOf } from "../../../../src/runtime/live/transport/datagram.js";
import {
  connectedPair,
  type Datagram,
  ELSEWHERE,
  ENB,
  FakeNetwork,
  MME,
  pass,
  useFakeClock,
} from "./support/fake-network.js";
import { linkPlan, range, TRANSPORTS } from "./support/probe.js";

const { datagramsLost, datagramsMalformed, messagesImpaired, sendErrors } = runtimeMetrics;
const isData = ({ bytes }: Datagram): boolean => typeOf(bytes) === DatagramType.data;

useFakeClock();

describe("a UDP link", () => {
  it("packs one turn's messages into full datagrams", async () => {
    const { network, enb } = await connectedPair("udp");
    enb.sendNumbers("mme", 100, 0, 40);
    await pass(10);
    // 14 bytes a datagram and 2 a message.
    expect(network.sent.filter(isData).map(({ bytes }) => bytes.length)).toEqual([
      1400, 1400, 1400, 56,
    ]);
  });

  it("counts each lost datagram once, the last one too", async () => {
    const { network, enb, mme } = await connectedPair("udp");
    let index = 0;
    network.route = (datagram) => (isData(datagram) && [2, 3, 9].includes(index++) ? [] : [1]);
    enb.sendNumbers("mme", 10, 0, 1_000);
    await pass(750);
    expect(mme.numbers).toEqual([0, 1, 4, 5, 6, 7, 8]);
    expect(mme.total(datagramsLost)).toBe(3);
    await pass(5_000);
    expect(mme.total(datagramsLost)).toBe(3);
  });

  it("takes a late datagram for neither lost nor replayed", async () => {
    const { network, enb, mme } = await connectedPair("udp");
    let index = 0;
    network.route = (datagram) => [isData(datagram) && index++ === 0 ? 5 : 1];
    enb.sendNumbers("mme", 3, 0, 1_000);
    await pass(1_000);
    expect(mme.numbers).toEqual([1, 2, 0]);
    expect([mme.total(datagramsLost), mme.total(datagramsMalformed)]).toEqual([0, 0]);
  });

  it("drops and counts duplicates, however old", async () => {
    const { network, enb, mme } = await connectedPair("udp");
    network.route = (datagram) => (isData(datagram) ? [1, 2] : [1]);
    enb.sendNumbers("mme", 1_000, 0, 1_000);
    await pass(10);
    expect(mme.numbers).toEqual(range(1_000));
    expect(mme.total(datagramsMalformed)).toBe(1_000);
  });

  it("reports a path that passes heartbeats but no data as loss within a second", async () => {
    const { network, enb, mme } = await connectedPair("udp");
    network.route = (datagram) => (isData(datagram) ? [] : [1]);
    // Never idle, so only a heartbeat that does not wait for idleness can tell.
    for (const number of range(10)) {
      enb.sendNumbers("mme", 1, number);
      await pass(130);
    }
    expect(mme.total(datagramsLost)).toBeGreaterThan(0);
    expect(enb.total(runtimeMetrics.sendQueue)).toBe(0);
  });

  it.each(["enb", "mme"] as const)("counts a cut at the %s as intended", async (end) => {
    const pair = await connectedPair("udp");
    const { enb, mme } = pair;
    const peer = end === "enb" ? "mme" : "enb";
    pair[end].transport.setCut(peer, true);
    enb.sendNumbers("mme", 5);
    await pass(2_000);
    pair[end].transport.setCut(peer, false);
    enb.sendNumbers("mme", 1, 5);
    await pass(2_000);
    expect(mme.numbers).toEqual([5]);
    expect(pair[end].total(messagesImpaired)).toBe(5);
    for (const node of [enb, mme]) {
      expect([node.total(datagramsLost), node.total(datagramsMalformed)]).toEqual([0, 0]);
    }
  });
});

describe.each(TRANSPORTS)("bad datagrams on a %s link", (transport) => {
  it("counts ENOBUFS, logs it once, and goes on", async () => {
    const { enb, mme } = await connectedPair(transport);
    enb.sendError = new Error("send ENOBUFS");
    enb.sendNumbers("mme", 3, 0, 1_000);
    await pass(10);
    enb.sendError = undefined;
    enb.sendNumbers("mme", 1, 3);
    await pass(100);
    expect(enb.total(sendErrors)).toBe(3);
    expect(enb.logged.filter((line) => line.includes("ENOBUFS"))).toHaveLength(1);
    expect(mme.numbers).toEqual(transport === "sctp" ? [0, 1, 2, 3] : [3]);
  });

  it.each([
    ["another run", "enb", "other", transport],
    ["a node that is no peer", "enb-9", "test", transport],
    [
      "a peer that expects the other transport",
      "enb",
      "test",
      transport === "udp" ? "sctp" : "udp",
    ],
  ] as const)("does not answer %s", async (_who, name, networkId, theirTransport) => {
    const { network, mme } = await connectedPair(transport);
    const theirs = new FakeNetwork([linkPlan(name, "mme", theirTransport)]);
    (await theirs.open(name, ELSEWHERE, networkId)).transport.dial("mme", mme.address);
    await pass(1_000);
    for (const hello of theirs.sent) network.deliver(hello);
    expect(mme.total(datagramsMalformed)).toBe(theirs.sent.length);
    expect(network.sent.filter(({ to }) => to.port === ELSEWHERE.port)).toEqual([]);
    expect(mme.changes).toEqual(["up enb"]);
  });

  it.each(["its own", "another"])("counts replays of past lives from %s address", async (whose) => {
    const { network, enb: firstLife, mme } = await connectedPair(transport);
    firstLife.sendNumbers("mme", 1);
    void firstLife.transport.close();
    await pass(100);
    const past = network.sent.filter(({ from }) => from === ENB);
    const enb = await network.open("enb", ENB);
    enb.transport.dial("mme", mme.address);
    await pass(50);

    for (const datagram of past) {
      network.deliver(whose === "another" ? { ...datagram, from: ELSEWHERE } : datagram);
    }
    expect(mme.total(datagramsMalformed)).toBe(past.length);
    enb.sendNumbers("mme", 1, 1);
    await pass(10_000);
    expect(mme.numbers).toEqual([0, 1]);
    expect(mme.changes).toEqual(["up enb", "down enb", "up enb"]);
    expect(enb.changes).toEqual(["up mme"]);
  });

  it("is not disturbed by a replay of the whole present session", async () => {
    const { network, enb, mme } = await connectedPair(transport);
    enb.sendNumbers("mme", 100);
    await pass(1_000);
    const all = [...network.sent];
    for (const datagram of all) network.deliver(datagram);
    enb.sendNumbers("mme", 1, 100);
    await pass(10_000);
    expect(mme.numbers).toEqual(range(101));
    expect([enb.changes, mme.changes]).toEqual([["up mme"], ["up enb"]]);
    const counted = enb.total(datagramsMalformed) + mme.total(datagramsMalformed);
    expect(counted).toBeGreaterThanOrEqual(all.filter((d) => typeOf(d.bytes) !== "sctp").length);
  });

  it("lets no replayed handshake open a link to a restarted listener", async () => {
    const { network, enb, mme } = await connectedPair(transport);
    enb.killed = mme.killed = true;
    const reborn = await network.open("mme", MME);
    for (const datagram of [...network.sent]) network.deliver(datagram);
    await pass(1_000);
    expect(reborn.changes).toEqual([]);
  });

  it("does not let replays keep a dead peer alive", async () => {
    const { network, enb, mme } = await connectedPair(transport);
    enb.sendNumbers("mme", 1);
    await pass(50);
    enb.killed = true;
    const all = [...network.sent];
    for (let round = 0; round < 11; round++) {
      for (const datagram of all) network.deliver(datagram);
      await pass(500);
    }
    expect(mme.changes).toEqual(["up enb", "down enb"]);
  });
});
