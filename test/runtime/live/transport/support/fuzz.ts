import { crc32 } from "node:zlib";
import { expect } from "vitest";
import { runtimeMetrics } from "../../../../../src/kernel/runtime-metrics.js";
import { decodeGreeting } from "../../../../../src/runtime/live/transport/handshake.js";
import type { LinkPlan } from "../../../../../src/scenario/plan.js";
import { Mutator } from "../../mutator.js";
import { connectedPair, ELSEWHERE, type FakeNode, pass } from "./fake-network.js";
import { range } from "./probe.js";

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
