import { Random } from "../../../../../src/kernel/random.js";
import { TimerQueue } from "../../../../../src/kernel/timer-queue.js";
import {
  Association,
  type Ending,
} from "../../../../../src/runtime/live/sctp/protocol/association.js";
import {
  Acceptor,
  Initiator,
  type Terms,
} from "../../../../../src/runtime/live/sctp/protocol/handshake.js";
import { type Packet, readPacket } from "../../../../../src/runtime/live/sctp/protocol/packet.js";
import { STANDARD_TUNING } from "../../../../../src/runtime/live/sctp/protocol/tuning.js";

export const PORTS = { localPort: 50_000, peerPort: 36_412 };

export function seededDraw(seed: string): () => number {
  const random = new Random(seed);
  return () => 1 + random.below(2 ** 32 - 1);
}

export function parse(bytes: Buffer): Packet {
  return readPacket(bytes)!;
}

/** The dialer's terms and the listener's. */
export function shakeHands(draw: () => number): [Terms, Terms] {
  const [initiator, acceptor] = [new Initiator(PORTS, draw), new Acceptor(draw)];
  const answer = acceptor.receive(parse(initiator.request), 0, "peer");
  if (answer.type === "reply") initiator.receive(parse(answer.packet));
  const step = acceptor.receive(parse(initiator.request), 0, "peer");
  if (step.type !== "established") throw new Error("the handshake failed");
  const { terms } = step;
  const mirrored = { localTag: terms.peerTag, peerTag: terms.localTag, localTsn: terms.peerTsn };
  return [{ ...terms, ...PORTS, ...mirrored, peerTsn: terms.localTsn }, terms];
}

export class End {
  readonly association: Association;
  readonly received: { bytes: Buffer; stream: number }[] = [];
  readonly sent: { atMs: number; packet: Packet; bytes: Buffer }[] = [];
  readonly endings: Ending[] = [];
  react?: (message: Buffer, stream: number) => void;

  constructor(terms: Terms, clock: TimerQueue, carry: (bytes: Buffer) => void) {
    this.association = new Association(terms, STANDARD_TUNING, 18, {
      nowMs: () => clock.nowMs,
      transmit: (bytes) => {
        this.sent.push({ atMs: clock.nowMs, packet: parse(bytes), bytes });
        carry(bytes);
      },
      deliver: (bytes, stream) => {
        this.received.push({ bytes, stream });
        this.react?.(bytes, stream);
      },
      ended: (ending) => this.endings.push(ending),
    });
  }

  get numbers(): number[] {
    return this.received.map(({ bytes }) => bytes.readUInt32BE());
  }

  /** The packets that it has sent with a chunk of that type. */
  packetsWith(type: number): End["sent"] {
    return this.sent.filter(({ packet }) => packet.chunks.some((chunk) => chunk[0] === type));
  }
}

/** Two established ends in virtual time. A millisecond is one turn of their event loops. */
export class Path {
  readonly clock = new TimerQueue();
  readonly enb: End;
  readonly mme: End;
  /** The delay of each copy of a packet that arrives: none for a lost one. */
  route: (bytes: Buffer, to: End) => number[] = () => [1];

  constructor(draw = seededDraw("path")) {
    const [dialer, listener] = shakeHands(draw);
    this.enb = new End(dialer, this.clock, (bytes) => this.carry(bytes, this.mme));
    this.mme = new End(listener, this.clock, (bytes) => this.carry(bytes, this.enb));
  }

  /** Stops early once `isDone`. */
  pass(durationMs: number, isDone = () => false): void {
    const { clock } = this;
    for (const endMs = clock.nowMs + durationMs; clock.nowMs < endMs && !isDone();) {
      for (const { association } of [this.enb, this.mme]) {
        if (association.dueMs <= clock.nowMs) association.expire();
        else association.flush();
      }
      const nextMs = clock.nowMs + 1;
      while (clock.nextDueMs <= nextMs) clock.fireNext(nextMs);
      clock.advanceTo(nextMs);
    }
  }

  private carry(bytes: Buffer, to: End): void {
    for (const delayMs of this.route(bytes, to)) {
      this.clock.after(delayMs, () => to.association.receive(parse(bytes)));
    }
  }
}
