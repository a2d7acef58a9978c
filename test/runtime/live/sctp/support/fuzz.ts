import { expect } from "vitest";
import { crc32c } from "../../../../../src/runtime/crc32c.js";
import { Acceptor, Initiator } from "../../../../../src/runtime/live/sctp/protocol/handshake.js";
import { readPacket } from "../../../../../src/runtime/live/sctp/protocol/packet.js";
import { answerStray } from "../../../../../src/runtime/live/sctp/protocol/stray.js";
import { Mutator } from "../../mutator.js";
import { parse, Path, PORTS, seededDraw } from "./path.js";

/** A HEARTBEAT, an ERROR, a SHUTDOWN, a SACK with gaps and a FORWARD TSN. */
const FOREIGN_CHUNKS = ["0400000c00010008aabbccdd", "0900000800040004", "0700000800000000"]
  .concat("030000180000000000010000000200000002000300050009", "c000000800000001")
  .map((hex) => Buffer.from(hex, "hex"));

/**
 * A faulty peer: damaged packets with the right checksum and tag, which reach every parser in
 * every state. Nothing may throw, all that is sent must be readable, and every end must come.
 */
export function fuzzSctp(inputs: number, seed: string): void {
  const mutator = new Mutator(seed);
  const draw = seededDraw(seed);
  const outcomes = { taken: 0, dropped: 0 };
  const damage = (bytes: Buffer, others: Buffer[]): ReturnType<typeof readPacket> => {
    const damaged = mutator.mutate(mutator.below(2) ? bytes : mutator.pick(others), others, 12);
    bytes.copy(damaged, 0, 0, 8);
    damaged.writeUInt32LE(0, 8);
    damaged.writeUInt32LE(crc32c(damaged), 8);
    return readPacket(damaged);
  };

  while (outcomes.taken + outcomes.dropped < inputs) {
    const seen = FOREIGN_CHUNKS.map((chunk) => Buffer.concat([Buffer.alloc(12), chunk]));
    const [initiator, acceptor] = [new Initiator(PORTS, draw), new Acceptor(draw)];
    for (let step = 0; step < 20; step++) {
      seen.push(initiator.request);
      const request = (step % 4 > 0 && damage(initiator.request, seen)) || parse(initiator.request);
      const answer = acceptor.receive(request, 0, "peer");
      const stray = answerStray(request);
      if (stray !== undefined) expect(readPacket(stray)).toBeDefined();
      if (answer.type !== "reply") continue;
      initiator.receive(damage(answer.packet, seen) ?? parse(answer.packet));
    }

    const path = new Path(draw);
    const ends = [path.enb, path.mme];
    path.route = (bytes, to) => {
      seen.push(bytes);
      path.clock.after(1, () => {
        const packet = damage(bytes, seen);
        outcomes[packet && to.association.receive(packet) ? "taken" : "dropped"]++;
      });
      return seen.length < 300 && mutator.below(8) > 0 ? [1] : [];
    };
    for (let step = 0; step < 30; step++) {
      for (const end of ends) end.association.send(mutator.noise(mutator.pick([20, 20, 1_500])), 1);
      path.pass(1);
    }
    for (const end of ends) end.association.shutDown();
    path.pass(10);
    path.route = () => [];
    path.pass(5_100, () => ends.every(({ endings }) => endings.length > 0));
    for (const end of ends) {
      expect(end.endings).toHaveLength(1);
      expect(end.sent.every(({ packet }) => packet !== undefined)).toBe(true);
    }
  }
  expect(outcomes.taken).toBeGreaterThan(inputs / 10);
  expect(outcomes.dropped).toBeGreaterThan(inputs / 10);
}
