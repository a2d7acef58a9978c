import { describe, expect, it } from "vitest";
import type { InstrumentRegistry } from "../../src/kernel/instruments.js";
import { type Links, MESSAGE_BYTES_MAX } from "../../src/kernel/node.js";
import { runtimeMetrics } from "../../src/kernel/runtime-metrics.js";
import { VirtualNetwork } from "../../src/runtime/virtual/network.js";
import type { LinkPlan } from "../../src/scenario/plan.js";
import { plansOf } from "../support/simulate.js";
import { linkPlan, numbered, Probe, range } from "./live/transport/support/probe.js";
import {
  LOOPBACK,
  openRealNode,
  type RealNode,
  until,
} from "./live/transport/support/real-node.js";

const NAMES = ["enb-1", "enb-2", "mme-1"] as const;
type Name = (typeof NAMES)[number];
type Member = Probe & Links;

/** Two eNodeBs that dial one MME. */
interface Bed {
  readonly nodes: Record<Name, Member>;
  until(holds: () => boolean): Promise<void>;
  /** Cuts the link of enb-1 until both of its ends are down. */
  cutUntilDown(meanwhile: () => void): Promise<void>;
  restart(name: Name): Promise<void>;
}

function star(transport: LinkPlan["transport"]): LinkPlan[] {
  return [linkPlan("enb-1", "mme-1", transport), linkPlan("enb-2", "mme-1", transport)];
}

function isCutNoticed(nodes: Bed["nodes"]): boolean {
  return !nodes["enb-1"].isUp("mme-1") && !nodes["mme-1"].isUp("enb-1");
}

async function liveBed(transport: LinkPlan["transport"]): Promise<Bed> {
  const nodes = {} as Record<Name, RealNode & Links>;
  const open = async (name: Name): Promise<void> => {
    const node = await openRealNode(name, star(transport));
    nodes[name] = Object.assign(node, { send: node.transport.send.bind(node.transport) });
  };
  const dial = (): void => {
    const address = { host: LOOPBACK, port: nodes["mme-1"].transport.port };
    for (const name of ["enb-1", "enb-2"] as const) nodes[name].transport.dial("mme-1", address);
  };
  await Promise.all(NAMES.map(open));
  dial();
  return {
    nodes,
    until,
    async cutUntilDown(meanwhile) {
      nodes["enb-1"].transport.setCut("mme-1", true);
      meanwhile();
      await until(() => isCutNoticed(nodes));
      nodes["enb-1"].transport.setCut("mme-1", false);
    },
    async restart(name) {
      // A killed process says no goodbye.
      for (const peer of NAMES) nodes[name].transport.setCut(peer, true);
      await nodes[name].transport.close();
      await open(name);
      dial();
    },
  };
}

async function virtualBed(): Promise<Bed> {
  const [plan] = await plansOf("duration: 1h\nnetwork: { cells: 2 }\ndevices: { a: { count: 2 } }");
  const nodes = {} as Bed["nodes"];
  const network = new VirtualNetwork({
    plan: { ...plan!, links: star("udp") },
    onSnapshot: () => undefined,
    createNode({ name }, { instruments, links }) {
      const probe = new Probe(instruments as InstrumentRegistry);
      nodes[name as Name] = Object.assign(probe, { send: links.send.bind(links) });
      return {
        receive: (peer, message) => probe.onMessages(peer, [message]),
        peerUp: (peer) => probe.onPeerUp(peer),
        peerDown: (peer) => probe.onPeerDown(peer),
        isReady: () => true,
        isSettled: () => true,
        start: () => undefined,
      };
    },
  });
  network.start();
  const advanceUntil = async (holds: () => boolean): Promise<void> => {
    for (let step = 0; step < 1_000 && !holds(); step++) network.advanceTo(network.nowMs + 10);
    expect(holds()).toBe(true);
  };
  return {
    nodes,
    until: advanceUntil,
    async cutUntilDown(meanwhile) {
      const atMs = network.nowMs;
      network.addFault({ kind: "cut", links: [["enb-1", "mme-1"]], atMs, forMs: 6_000 });
      network.advanceTo(atMs);
      meanwhile();
      await advanceUntil(() => isCutNoticed(nodes));
    },
    async restart(node) {
      network.addFault({ kind: "restart", node, atMs: network.nowMs, forMs: 1 });
      network.advanceTo(network.nowMs + 1);
    },
  };
}

describe.each([
  ["UDP", () => liveBed("udp")],
  ["SCTP", () => liveBed("sctp")],
  ["in-memory", virtualBed],
])("%s links", (_kind, openBed) => {
  const allUp = ({ nodes }: Bed): boolean =>
    ["enb-1", "enb-2"].every((enb) => nodes["mme-1"].isUp(enb) && nodes[enb as Name].isUp("mme-1"));

  async function connect(): Promise<Bed & { enb: Member; mme: Member }> {
    const bed = await openBed();
    await bed.until(() => allUp(bed));
    return { ...bed, enb: bed.nodes["enb-1"], mme: bed.nodes["mme-1"] };
  }

  it("report each peer up once", async () => {
    const { enb, mme } = await connect();
    expect(enb.changes).toEqual(["up mme-1"]);
    expect(mme.changes.toSorted()).toEqual(["up enb-1", "up enb-2"]);
    expect(mme.total(runtimeMetrics.linkUp)).toBe(2);
  });

  it("carry every size there and back, and leave the bytes with the receiver", async () => {
    const { enb, mme, until } = await connect();
    const messages = range(MESSAGE_BYTES_MAX + 1).map((size) => Buffer.alloc(size, size));
    mme.react = (peer, message) => mme.send(peer, Uint8Array.from(message));
    enb.react = () => {
      const next = messages[enb.messages.length + 9];
      if (next) enb.send("mme-1", Uint8Array.from(next));
    };
    for (const message of messages.slice(0, 10)) enb.send("mme-1", Uint8Array.from(message));
    await until(() => enb.messages.length === messages.length);
    for (const node of [enb, mme]) {
      expect(node.messages.findIndex(({ bytes }, size) => !messages[size]!.equals(bytes))).toBe(-1);
    }
  });

  it("carry 100,000 messages once and in order, and count them", async () => {
    const { enb, mme, until } = await connect();
    // Few enough at a time for the smallest receive buffer, since UDP does not hold a sender back.
    let sent = 0;
    mme.react = () => sent < 100_000 && enb.send("mme-1", numbered(sent++));
    while (sent < 1_000) enb.send("mme-1", numbered(sent++));
    await until(() => mme.messages.length >= 100_000);
    expect(mme.numbers.findIndex((number, index) => number !== index)).toBe(-1);
    expect(enb.total(runtimeMetrics.messagesSent)).toBe(100_000);
    expect(mme.total(runtimeMetrics.messagesReceived)).toBe(100_000);
    expect(mme.total(runtimeMetrics.datagramsLost)).toBe(0);
  });

  it("keep peers apart, and never call a node from within send", async () => {
    const { nodes, enb, mme, until } = await connect();
    mme.send("enb-1", numbered(1));
    mme.send("enb-2", numbered(2));
    nodes["enb-2"].send("mme-1", numbered(3));
    const received = (): number[][] => NAMES.map((name) => nodes[name].numbers);
    expect(received()).toEqual([[], [], []]);
    await until(() => received().flat().length === 3);
    expect(received()).toEqual([[1], [2], [3]]);
    expect([enb.messages[0]?.peer, mme.messages[0]?.peer]).toEqual(["mme-1", "enb-2"]);
  });

  it("drop what is too long, as a send error, and what is for no peer", async () => {
    const { enb, mme, until } = await connect();
    enb.send("mme-1", numbered(1, MESSAGE_BYTES_MAX + 1));
    enb.send("nobody", numbered(2));
    enb.send("mme-1", numbered(3));
    await until(() => mme.messages.length > 0);
    expect(mme.numbers).toEqual([3]);
    expect(enb.total(runtimeMetrics.sendErrors)).toBe(1);
  });

  it("go down in a cut, come back unaided, and keep nothing from it", async () => {
    const bed = await connect();
    const { enb, mme } = bed;
    await bed.cutUntilDown(() => enb.send("mme-1", numbered(1)));
    enb.send("mme-1", numbered(2));
    await bed.until(() => allUp(bed));
    enb.send("mme-1", numbered(3));
    await bed.until(() => mme.messages.length > 0);
    expect(mme.numbers).toEqual([3]);
    expect(enb.changes).toEqual(["up mme-1", "down mme-1", "up mme-1"]);
    expect(bed.nodes["enb-2"].changes).toEqual(["up mme-1"]);
    expect(enb.total(runtimeMetrics.messagesImpaired)).toBe(1);
    expect(enb.total(runtimeMetrics.sendErrors)).toBe(0);
  });

  it.each([
    ["enb-1", "mme-1"],
    ["mme-1", "enb-1"],
  ] as const)("report a restarted %s down, then up", async (restarted, witness) => {
    const bed = await connect();
    const { nodes } = bed;
    nodes[witness].changes.length = 0;
    await bed.restart(restarted);
    await bed.until(() => allUp(bed) && nodes[witness].changes.length >= 2);
    expect(nodes[witness].changes).toEqual([`down ${restarted}`, `up ${restarted}`]);
    nodes[witness].send(restarted, numbered(1));
    await bed.until(() => nodes[restarted].messages.length > 0);
    expect(nodes[restarted].numbers).toEqual([1]);
  });
});
