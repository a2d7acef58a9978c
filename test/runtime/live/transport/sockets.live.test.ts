import { Socket } from "node:dgram";
import { networkInterfaces } from "node:os";
import { afterEach, describe, expect, it, vi } from "vitest";
import { InputError } from "../../../../src/kernel/input-error.js";
import { Random } from "../../../../src/kernel/random.js";
import { runtimeMetrics } from "../../../../src/kernel/runtime-metrics.js";
import type { LinkPlan } from "../../../../src/scenario/plan.js";
import { linkPlan, numbered, range, TRANSPORTS } from "./support/probe.js";
import { LOOPBACK, openRealNode, openRelay, type RealNode, until } from "./support/real-node.js";

afterEach(() => vi.restoreAllMocks());

async function connect(
  transport: LinkPlan["transport"],
  { listenOn = LOOPBACK, dialHost = listenOn, tickMs = 25, loss = 0 } = {},
): Promise<{ enb: RealNode; mme: RealNode }> {
  const links = [linkPlan("enb", "mme", transport)];
  const options = { listen: { host: listenOn, port: 0 }, tickMs };
  const enb = await openRealNode("enb", links, options);
  const mme = await openRealNode("mme", links, options);
  const random = new Random(`loss ${loss}`);
  const { port } = mme.transport;
  enb.transport.dial("mme", {
    host: dialHost,
    port: loss > 0 ? await openRelay(port, () => random.next() >= loss) : port,
  });
  await until(() => enb.isUp("mme") && mme.isUp("enb"));
  return { enb, mme };
}

describe.each(TRANSPORTS)("%s on real sockets", (transport) => {
  it("does not blame its peer for its own starvation", async () => {
    const { enb, mme } = await connect(transport);
    enb.transport.send("mme", numbered(0));
    // Twice the time after which a silent peer is down.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1_000);
    const sentBefore = mme.total(runtimeMetrics.datagramsSent);
    await until(() => mme.total(runtimeMetrics.datagramsSent) > sentBefore + 2);
    expect([enb.changes, mme.changes, mme.numbers]).toEqual([["up mme"], ["up enb"], [0]]);
  });

  it.each(["reports", "throws"])("counts an error that the socket %s", async (how) => {
    const { enb, mme } = await connect(transport, { tickMs: 250 });
    vi.spyOn(Socket.prototype, "send").mockImplementationOnce((...args: unknown[]) => {
      const error = Object.assign(new Error("send ENOBUFS"), { code: "ENOBUFS" });
      if (how === "throws") throw error;
      process.nextTick(args.at(-1) as () => void, error);
    });
    for (const number of range(2)) enb.transport.send("mme", numbered(number, 1_000));
    await until(() => mme.numbers.includes(1));
    expect(enb.total(runtimeMetrics.sendErrors)).toBe(1);
  });

  it("dials a name", async () => {
    const { mme } = await connect(transport, { dialHost: "localhost" });
    expect(mme.changes).toEqual(["up enb"]);
  });

  const addresses = Object.values(networkInterfaces()).flat();
  it.runIf(addresses.some((entry) => entry?.address === "::1"))("works over IPv6", async () => {
    const { enb, mme } = await connect(transport, { listenOn: "::1" });
    enb.transport.send("mme", numbered(6));
    await until(() => mme.messages.length > 0);
    expect(mme.numbers).toEqual([6]);
  });
});

it.each([
  [100_000, 0, 34],
  [5_000, 0.01, 700],
  [5_000, 0.05, 700],
])("SCTP takes %i messages at once and at %f loss loses none", async (count, loss, bytes) => {
  const { enb, mme } = await connect("sctp", { loss, tickMs: 250 });
  for (const number of range(count)) enb.transport.send("mme", numbered(number, bytes));
  await until(() => mme.messages.length >= count && enb.total(runtimeMetrics.sendQueue) === 0);
  expect(mme.messages).toHaveLength(count);
  expect(mme.numbers.findIndex((number, index) => number !== index)).toBe(-1);
});

it("says which port is taken and what to do", async () => {
  const { port } = (await openRealNode("mme", [])).transport;
  const second = openRealNode("mme", [], { listen: { host: LOOPBACK, port } });
  await expect(second).rejects.toThrow(InputError);
  await expect(second).rejects.toThrow(`UDP port ${port} of 127.0.0.1: another program uses`);
});
