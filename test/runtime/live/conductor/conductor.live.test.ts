import { createSocket, type RemoteInfo } from "node:dgram";
import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { Random } from "../../../../src/kernel/random.js";
import { runtimeMetrics } from "../../../../src/kernel/runtime-metrics.js";
import { LOOPBACK } from "../../../../src/runtime/live/control/address.js";
import { simulateOne } from "../../../support/simulate.js";
import { calls, conductHere, type HostedNode, hostHere, NODES, planOf, until } from "../support.js";

async function hostAll(yaml: string) {
  const plan = await planOf(yaml);
  const hosts = new Map<string, HostedNode>();
  for (const name of NODES) hosts.set(name, await hostHere(plan, name));
  return { plan, hosts };
}

type Meddle = (datagram: Buffer, send: (datagram: Buffer) => void) => void;

/** Runs with a relay on S1, which hands `meddle` each datagram of the run in either direction. */
async function runThroughRelay(yaml: string, meddle: Meddle) {
  const { plan, hosts } = await hostAll(yaml);
  const relay = createSocket("udp4").bind(0, LOOPBACK);
  onTestFinished(() => void relay.close());
  await once(relay, "listening");
  const ports = { enb: 0, mme: 0 };
  let isRunning = false;
  relay.on("message", (datagram: Buffer, from: RemoteInfo) => {
    if (from.port !== ports.mme) ports.enb = from.port;
    const port = from.port === ports.mme ? ports.enb : ports.mme;
    const send = (bytes: Buffer) => relay.send(bytes, port, LOOPBACK);
    if (isRunning) meddle(datagram, send);
    else send(datagram);
  });
  const { handlers } = hosts.get("enb-1")!.host;
  const { connect } = handlers;
  vi.spyOn(handlers, "connect").mockImplementation((body) => {
    for (const [, address] of body.peers.filter(([peer]) => peer === "mme-1")) {
      ports.mme = address.port;
      address.port = relay.address().port;
    }
    return connect(body);
  });
  return conductHere(plan, hosts, () => (isRunning = true));
}

test("in each of the six orders of starting, load waits until S1 is set up", async () => {
  const plan = await planOf(calls("300ms"));
  const orders = NODES.flatMap((first) => {
    const [second, third] = NODES.filter((name) => name !== first);
    return [
      [first, second, third],
      [first, third, second],
    ];
  });
  const runs = orders.map(async (order) => {
    const hosts = new Map<string, HostedNode>();
    const outcome = conductHere(plan, hosts);
    for (const name of order) {
      const node = await hostHere(plan, name);
      const asked = vi.spyOn(node.host.handlers, "status");
      expect((await fetch(`${node.url}/readyz`)).status).toBe(503);
      hosts.set(name, node);
      await until(() => expect(asked).toHaveBeenCalled());
    }
    return (await outcome).result;
  });
  for (const { groups } of await Promise.all(runs)) {
    expect(groups.phones).toMatchObject({ requested: 30, succeeded: 30 });
  }
});

test("a run ends once all is settled, and the next conductor builds the nodes afresh", async () => {
  const { plan, hosts } = await hostAll(calls("200ms"));
  for (let round = 0; round < 2; round++) {
    const { result } = await conductHere(plan, hosts);
    expect([result.groups.phones.succeeded, result.mme.served]).toEqual([20, 20]);
    expect(result.endedAtMs).toBeLessThan(plan.durationMs + plan.drainMs);
  }
});

test("fidelity names the nodes that lost datagrams", async () => {
  const random = new Random(1);
  const { result } = await runThroughRelay(calls("1s", "drain: 200ms"), (datagram, send) => {
    if (!random.chance(0.1)) send(datagram);
  });
  expect(result.groups.phones.pending).toBeGreaterThan(0);
  expect(result.fidelity.reasons).toEqual(
    expect.arrayContaining([expect.stringMatching(/^mme-1 .*datagrams/)]),
  );
});

test.each(["udp", "sctp"])("garbage and replays do not change a result over %s", async (kind) => {
  const yaml = calls("1s", `network: { transport: ${kind} }`);
  const random = new Random(2);
  const seen: Buffer[] = [];
  const { result, measurements } = await runThroughRelay(yaml, (datagram, send) => {
    const damaged = Buffer.from(datagram);
    damaged[random.below(damaged.length)] ^= 1 + random.below(255);
    seen.push(datagram);
    send(damaged);
    send(datagram);
    send(random.pick(seen)!);
    send(Buffer.from(random.bytes(1 + random.below(200))));
  });
  const virtual = (await simulateOne(yaml)).result;
  expect(measurements.total(runtimeMetrics.datagramsMalformed)).toBeGreaterThan(100);
  expect(measurements.total(runtimeMetrics.datagramsLost)).toBe(0);
  expect(result.groups.phones).toMatchObject({ requested: 100, succeeded: 100 });
  expect(result.mme.received).toBe(virtual.mme.received);
});
