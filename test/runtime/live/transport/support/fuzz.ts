import { crc32 } from "node:zlib";
import { expect, vi } from "vitest";
import { Random } from "../../../../../src/kernel/random.js";
import { runtimeMetrics } from "../../../../../src/kernel/runtime-metrics.js";
import { typeOf } from "../../../../../src/runtime/live/transport/datagram.js";
import { decodeGreeting } from "../../../../../src/runtime/live/transport/handshake.js";
import { Association } from "../../../../../src/runtime/live/transport/sctp/association.js";
import { crc32c } from "../../../../../src/runtime/live/transport/sctp/crc32c.js";
import type { LinkPlan } from "../../../../../src/scenario/plan.js";
import { connectedPair, ELSEWHERE, type FakeNode, pass } from "./fake-network.js";
import { range } from "./probe.js";

const EDGES = [0, 1, 3, 4, 5, 16, 20, 0x7fff, 0x8000, 0xffff];

class Mutator {
  private readonly random: Random;

  constructor(seed: string) {
    this.random = new Random(seed);
  }

  below(limit: number): number {
    return Math.floor(this.random.next() * limit);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]!;
  }

  /** One to three changes, mostly to the headers, and never to the first `keptBytes`. */
  mutate(original: Buffer, others: readonly Buffer[], keptBytes = 0): Buffer {
    let bytes = Buffer.from(original);
    for (let changes = 1 + this.below(3); changes > 0; changes--) {
      const reach = Math.min(bytes.length - keptBytes, this.pick([8, 40, 1_400]));
      const at = keptBytes + this.below(reach);
      const kind = this.below(6);
      if (kind === 0) bytes = bytes.subarray(0, at);
      else if (kind === 1) bytes = Buffer.concat([bytes, this.noise(this.pick([1, 4, 8, 200]))]);
      else if (kind === 2) bytes = Buffer.concat([bytes, this.pick(others).subarray(12)]);
      else if (kind === 3) bytes[at] = this.below(16);
      else if (kind === 4) bytes[at] = (bytes[at] ?? 0) ^ (1 << this.below(8));
      else if (at + 2 <= bytes.length) bytes.writeUInt16BE(this.pick(EDGES), at & ~1);
    }
    return bytes;
  }

  noise(length: number): Buffer {
    return Buffer.from(range(length).map(() => this.below(256)));
  }
}

async function close(...nodes: FakeNode[]): Promise<void> {
  await Promise.all([...nodes.map((node) => node.transport.close()), pass(1_000)]);
}

/** Garbage and damaged copies of a link's own datagrams: all are counted, and change nothing. */
export async function fuzzWorkingLink(
  transport: LinkPlan["transport"],
  inputs: number,
  seed: string,
  beforeClosing?: () => void,
): Promise<void> {
  const mutator = new Mutator(seed);
  const { network, enb, mme } = await connectedPair(transport);
  enb.sendNumbers("mme", 50);
  await pass(1_000);
  const corpus = [...network.sent];
  const others = corpus.map(({ bytes }) => bytes);
  let sentMessages = 50;
  for (let input = 0; input < inputs;) {
    const original = mutator.pick(corpus);
    const bytes =
      mutator.below(10) === 0
        ? mutator.noise(mutator.below(80))
        : mutator.mutate(original.bytes, others);
    if (others.some((other) => other.equals(bytes))) continue;
    network.deliver({ ...original, bytes, from: mutator.below(8) ? original.from : ELSEWHERE });
    if (++input % 1_000 > 0) continue;
    enb.sendNumbers("mme", 1, sentMessages++);
    await pass(100);
    network.sent.length = 0;
  }
  const { datagramsMalformed, datagramsLost } = runtimeMetrics;
  expect(enb.total(datagramsMalformed) + mme.total(datagramsMalformed)).toBe(inputs);
  expect(enb.total(datagramsLost) + mme.total(datagramsLost)).toBe(0);
  expect(mme.numbers).toEqual(range(sentMessages));
  expect([enb.changes, mme.changes]).toEqual([["up mme"], ["up enb"]]);
  beforeClosing?.();
  await close(enb, mme);
}

/** A faulty peer: damaged datagrams with the right check, which reach the message framing. */
export async function fuzzFraming(inputs: number, seed: string): Promise<void> {
  const mutator = new Mutator(seed);
  const { network, enb, mme } = await connectedPair("udp");
  const tag = decodeGreeting(network.sent[1]!.bytes, "test")!.listenerTag;
  enb.sendNumbers("mme", 5, 0, 9);
  await pass(10);
  const original = network.sent.at(-1)!;
  const body = original.bytes.subarray(0, -4);
  for (const input of range(inputs)) {
    const bytes = Buffer.concat([mutator.mutate(body, [body], 10), Buffer.alloc(4)]);
    bytes.writeUIntBE(100 + input, 4, 6);
    bytes.writeUInt32BE(crc32(bytes.subarray(0, -4), tag), bytes.length - 4);
    mme.messages.length = 0;
    network.deliver({ ...original, bytes });
    const framedBytes = mme.messages.reduce((sum, message) => sum + 2 + message.bytes.length, 0);
    if (framedBytes > 0) expect(framedBytes).toBe(bytes.length - 14);
  }
  expect(mme.total(runtimeMetrics.datagramsMalformed)).toBeGreaterThan(inputs / 10);
  expect(mme.total(runtimeMetrics.messagesReceived)).toBeGreaterThan(inputs / 10);
  await close(enb, mme);
}

/** A HEARTBEAT, an ABORT with a cause, an ERROR and a SHUTDOWN, which no node sends. */
const FOREIGN_CHUNKS = ["0400000c00010008aabbccdd", "06000008000c0004", "0900000800040004"]
  .concat("0700000800000000")
  .map((hex) => Buffer.from(hex, "hex"));

/**
 * A faulty peer: damaged SCTP packets with the right checksum and tag, which reach every parser
 * in every state of the handshake and of the transfer.
 */
export async function fuzzSctp(inputs: number, seed: string): Promise<void> {
  const mutator = new Mutator(seed);
  const outcomes = { taken: 0, dropped: 0 };
  while (outcomes.taken + outcomes.dropped < inputs) {
    const inFlight: { to: number; bytes: Buffer }[] = [];
    const seen: Buffer[] = [];
    const ends: Association[] = range(2).map(
      (index) =>
        new Association({
          transmit: (bytes) => {
            expect(typeOf(bytes)).toBe("sctp");
            inFlight.push({ to: 1 - index, bytes });
          },
          established: () => undefined,
          received: () => true,
          endedByPeer: () => undefined,
        }),
    );
    ends[0]!.connect();
    const soundSteps = mutator.below(8);
    for (let step = 0; step < 40 && inFlight.length > 0; step++) {
      const { to, bytes } = inFlight.shift()!;
      const end = ends[to]!;
      seen.push(bytes, Buffer.concat([bytes.subarray(0, 12), mutator.pick(FOREIGN_CHUNKS)]));
      for (let copies = step < soundSteps ? 0 : 20; copies > 0; copies--) {
        const damaged = mutator.mutate(mutator.below(2) ? bytes : mutator.pick(seen), seen, 12);
        bytes.copy(damaged, 0, 0, 8);
        damaged.writeUInt32LE(0, 8);
        damaged.writeUInt32LE(crc32c(damaged), 8);
        outcomes[end.receive(damaged) ? "taken" : "dropped"]++;
      }
      end.receive(bytes);
      if (end.sender?.hasRoomFor(20)) end.sender.send(mutator.noise(20));
      end.acknowledge();
    }
    vi.advanceTimersByTime(200);
    for (const end of ends) end.close();
  }
  expect(outcomes.taken).toBeGreaterThan(inputs / 10);
  expect(outcomes.dropped).toBeGreaterThan(inputs / 10);
}
