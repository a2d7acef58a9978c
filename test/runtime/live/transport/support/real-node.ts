import { createSocket } from "node:dgram";
import { once } from "node:events";
import { onTestFinished, vi } from "vitest";
import { InstrumentRegistry } from "../../../../../src/kernel/instruments.js";
import { openTransport } from "../../../../../src/runtime/live/transport/open-transport.js";
import type {
  Transport,
  TransportOptions,
} from "../../../../../src/runtime/live/transport/transport.js";
import type { LinkPlan } from "../../../../../src/scenario/plan.js";
import { Probe } from "./probe.js";

export const LOOPBACK = "127.0.0.1";

export type RealNode = Probe & { readonly transport: Transport };

/** A node on a loopback socket, with a tenth of the usual liveness times. Closed with the test. */
export async function openRealNode(
  node: string,
  links: readonly LinkPlan[],
  overrides: Partial<TransportOptions> = {},
): Promise<RealNode> {
  const probe = new Probe(new InstrumentRegistry());
  const transport = await openTransport({
    node,
    networkId: "test",
    listen: { host: LOOPBACK, port: 0 },
    links: links.filter(({ from, to }) => from === node || to === node),
    instruments: probe.instruments,
    log: probe.log,
    events: probe,
    tickMs: 25,
    ...overrides,
  });
  onTestFinished(() => transport.close());
  return Object.assign(probe, { transport });
}

export async function until(holds: () => boolean): Promise<void> {
  await vi.waitUntil(holds, { timeout: 30_000, interval: 2 });
}

/** Stands between a dialer and the loopback port that it dials, and gives the port to dial. */
export async function openRelay(
  targetPort: number,
  passes: (datagram: Buffer, toTarget: boolean) => boolean,
): Promise<number> {
  const socket = createSocket({ type: "udp4" });
  let dialerPort = 0;
  socket.on("message", (datagram, { port }) => {
    const toTarget = port !== targetPort;
    if (toTarget) dialerPort = port;
    if (!passes(datagram, toTarget)) return;
    socket.send(datagram, toTarget ? targetPort : dialerPort, LOOPBACK);
  });
  await once(socket.bind(0, LOOPBACK), "listening");
  onTestFinished(() => void socket.close());
  return socket.address().port;
}
