import { describe, expect, it } from "vitest";
import { Random } from "../../../../src/kernel/random.js";
import { runtimeMetrics } from "../../../../src/kernel/runtime-metrics.js";
import { typeOf } from "../../../../src/runtime/live/transport/datagram.js";
import { BACKLOG_BYTES_MAX } from "../../../../src/runtime/live/sctp/protocol/limits.js";
import { connectedPair, openPair, pass, useFakeClock } from "./support/fake-network.js";
import { range } from "./support/probe.js";

useFakeClock();

describe("an SCTP link", () => {
  it.each([0.01, 0.05, 0.2])("loses nothing at %f loss, duplicates and disorder", async (loss) => {
    const { network, enb, mme } = await connectedPair("sctp");
    const random = new Random(`loss ${loss}`);
    const delayMs = (): number => (random.next() < loss ? 8 : 1);
    network.route = () => {
      if (random.next() < loss) return [];
      return random.next() < loss ? [delayMs(), delayMs()] : [delayMs()];
    };
    mme.react = (peer, message) => mme.transport.send(peer, message);
    for (const burst of range(100)) {
      enb.sendNumbers("mme", 50, 50 * burst, 10 + 13 * (burst % 99));
      await pass(5);
    }
    for (let waits = 0; enb.messages.length < 5_000 && waits < 100; waits++) await pass(100);
    expect(enb.numbers).toEqual(range(5_000));
    expect(enb.changes).toEqual(["up mme"]);
    expect(Math.max(...network.sent.map(({ bytes }) => bytes.length))).toBeLessThanOrEqual(1_400);
  });

  it("delivers the first message first when its packet is lost", async () => {
    const { network, enb, mme } = await connectedPair("sctp");
    const first = network.sent.length + 1;
    network.route = () => (network.sent.length === first ? [] : [1]);
    enb.sendNumbers("mme", 3, 0, 1_000);
    await pass(20);
    expect(mme.numbers).toEqual([0, 1, 2]);
  });

  it("recovers a lost tail by its timer", async () => {
    const { network, enb, mme } = await connectedPair("sctp");
    network.route = () => [];
    enb.sendNumbers("mme", 20, 0, 1_000);
    await pass(10);
    network.route = () => [1];
    await pass(150);
    expect(mme.numbers).toEqual(range(20));
  });

  it("sends nothing twice on a sound path", async () => {
    const { network, enb } = await connectedPair("sctp");
    enb.sendNumbers("mme", 2_000, 0, 1_000);
    await pass(3_000);
    expect(network.sent.filter(({ bytes }) => bytes.length > 1_000)).toHaveLength(2_000);
    expect(enb.total(runtimeMetrics.sendQueue)).toBe(0);
  });

  it("keeps its window when the peer was only busy", async () => {
    const { network, enb } = await connectedPair("sctp");
    enb.sendNumbers("mme", 2_000, 0, 700);
    await pass(50);
    network.route = () => [200];
    enb.sendNumbers("mme", 1);
    await pass(1_000);
    network.sent.length = 0;
    enb.sendNumbers("mme", 1_200, 0, 684); // Two fill a packet
    expect(network.sent).toHaveLength(512);
  });

  it("goes on past 65,536 messages of its stream", async () => {
    const { network, enb, mme } = await connectedPair("sctp");
    for (const burst of range(14)) {
      mme.messages.length = network.sent.length = 0;
      enb.sendNumbers("mme", 5_000, 5_000 * burst, 700);
      await pass(100);
      expect(mme.numbers).toEqual(range(5_000, 5_000 * burst));
    }
  });

  it("reports a peer that answers heartbeats but takes no data, and bounds its queue", async () => {
    const { network, enb, mme } = await connectedPair("sctp");
    network.route = ({ bytes }) => (typeOf(bytes) === "sctp" ? [] : [1]);
    enb.sendNumbers("mme", 10_000, 0, 1_000);
    await pass(4_900);
    const fitting = Math.floor(BACKLOG_BYTES_MAX / 1_002);
    expect(enb.total(runtimeMetrics.sendQueue)).toBe(fitting * 1_002);
    expect(enb.total(runtimeMetrics.sendErrors)).toBe(10_000 - fitting);
    expect(enb.isUp("mme")).toBe(true);

    await pass(400);
    expect([enb.isUp("mme"), mme.isUp("enb")]).toEqual([false, false]);
    expect(enb.logged.at(-1)).toContain("the peer takes no data");
    expect(enb.total(runtimeMetrics.sendQueue)).toBe(0);

    network.route = () => [1];
    await pass(1_000);
    enb.sendNumbers("mme", 1, 7);
    await pass(10);
    expect(mme.numbers).toEqual([7]);
  });

  it("is not up while only heartbeats pass", async () => {
    const { network, enb, mme } = await openPair("sctp");
    network.route = ({ bytes }) => (typeOf(bytes) === "sctp" ? [] : [1]);
    enb.transport.dial("mme", mme.address);
    await pass(20_000);
    expect([enb.changes, mme.changes]).toEqual([[], []]);
  });
});
