import { isIP } from "node:net";
import { afterEach, beforeEach, vi } from "vitest";
import { InstrumentRegistry } from "../../../../../src/kernel/instruments.js";
import { loadCarriers } from "../../../../../src/runtime/live/transport/open-transport.js";
import { type Remote, remoteKey } from "../../../../../src/runtime/live/udp.js";
import { NodeTransport } from "../../../../../src/runtime/live/transport/node-transport.js";
import type { Transport } from "../../../../../src/runtime/live/transport/transport.js";
import type { LinkPlan } from "../../../../../src/scenario/plan.js";
import { linkPlan, numbered, Probe, range } from "./probe.js";
import type { Address } from "../../../../../src/scenario/address.js";

export interface Datagram {
  readonly bytes: Buffer;
  readonly from: Remote;
  readonly to: Remote;
}

export function useFakeClock(): void {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
  });
}

export async function pass(durationMs: number): Promise<void> {
  // The fake clock's own asynchronous advance waits for a real timer after each fake one.
  for (let stepMs = 0; stepMs < durationMs; stepMs++) {
    for (let depth = 0; depth < 3; depth++) await Promise.resolve();
    vi.advanceTimersByTime(1);
  }
}

export class FakeNode extends Probe {
  transport!: Transport;
  receive?: (bytes: Buffer, from: Remote) => void;
  /** A killed node neither sends nor receives, and says no goodbye. */
  killed = false;
  busy = false;
  sendError: Error | undefined;

  constructor(readonly remote: Remote) {
    super(new InstrumentRegistry());
  }

  get address(): Address {
    return { host: this.remote.address, port: this.remote.port };
  }

  sendNumbers(peer: string, count: number, first = 0, bytes?: number): void {
    for (const number of range(count, first)) this.transport.send(peer, numbered(number, bytes));
  }
}

/** The real transport on sockets that exist only in memory, and on the fake clock. */
export class FakeNetwork {
  readonly names = new Map<string, string>();
  readonly lookups: string[] = [];
  readonly sent: Datagram[] = [];
  /** The delay of each copy of a datagram that arrives: none for a lost one. */
  route: (datagram: Datagram) => number[] = () => [1];
  private readonly arrivals = new Map<number, Datagram[]>();
  private readonly nodes = new Map<string, FakeNode>();

  constructor(private readonly links: readonly LinkPlan[]) {}

  async open(node: string, remote: Remote, networkId = "test"): Promise<FakeNode> {
    const fake = new FakeNode(remote);
    const links = this.links.filter(({ from, to }) => from === node || to === node);
    const { instruments, log } = fake;
    this.nodes.set(remoteKey(remote), fake);
    fake.transport = new NodeTransport(
      {
        port: remote.port,
        onDatagram: (receive) => (fake.receive = receive),
        hasCaughtUp: () => !fake.busy,
        resolve: (address) => this.resolve(address),
        send: (bytes, to, done) => {
          if (!fake.killed && !fake.sendError) this.carry({ bytes, from: remote, to });
          done(fake.sendError ?? null);
        },
        close: async () => void (fake.killed = true),
      },
      { node, networkId, links, instruments, log, listen: fake.address, events: fake },
      await loadCarriers(links),
    );
    return fake;
  }

  deliver({ bytes, from, to }: Datagram): void {
    const node = this.nodes.get(remoteKey(to));
    if (node?.killed === false) node.receive?.(Buffer.from(bytes), from);
  }

  private carry(datagram: Datagram): void {
    this.sent.push(datagram);
    for (const delayMs of this.route(datagram)) {
      const dueMs = performance.now() + delayMs;
      if (this.arrivals.get(dueMs)?.push(datagram)) continue;
      const together = [datagram];
      this.arrivals.set(dueMs, together);
      setTimeout(() => {
        this.arrivals.delete(dueMs);
        for (const arrival of together) this.deliver(arrival);
      }, delayMs);
    }
  }

  private async resolve({ host, port }: Address): Promise<Remote> {
    this.lookups.push(host);
    const address = isIP(host) ? host : this.names.get(host);
    if (address === undefined) throw new Error(`getaddrinfo ENOTFOUND ${host}`);
    return { address, port };
  }
}

// Addresses reserved for documentation. No datagram of a fake network leaves the process.
export const ENB = { address: "192.0.2.1", port: 5001 };
export const MME = { address: "192.0.2.2", port: 5002 };
export const ELSEWHERE = { address: "192.0.2.3", port: 5003 };

export interface Pair {
  readonly network: FakeNetwork;
  readonly enb: FakeNode;
  readonly mme: FakeNode;
}

/** An eNodeB that has not yet dialled its MME. */
export async function openPair(transport: LinkPlan["transport"]): Promise<Pair> {
  const network = new FakeNetwork([linkPlan("enb", "mme", transport)]);
  return { network, enb: await network.open("enb", ENB), mme: await network.open("mme", MME) };
}

export async function connectedPair(transport: LinkPlan["transport"]): Promise<Pair> {
  const pair = await openPair(transport);
  pair.enb.transport.dial("mme", pair.mme.address);
  await pass(50);
  return pair;
}
