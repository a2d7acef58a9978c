// The user-space dialer and listener, on sockets that exist only in memory.
import { expect, it, vi } from "vitest";
import type { OnConnection, SctpConnection } from "../../../../src/runtime/live/sctp/connection.js";
import type { SctpFailure } from "../../../../src/runtime/live/sctp/failure.js";
import {
  ChunkType,
  encodeChunk,
  encodePacket,
  encodeWords,
} from "../../../../src/runtime/live/sctp/protocol/packet.js";
import {
  connectOver,
  listenOver,
  type PacketSocket,
} from "../../../../src/runtime/live/sctp/routes/user-space.js";
import { pass, useFakeClock } from "../transport/support/fake-network.js";
import { parse, PORTS } from "./support/path.js";

useFakeClock();

const MME = {
  host: "mme",
  address: "192.0.2.2",
  port: 36_412,
  udpPort: 9_899,
  route: "udp",
  payloadProtocol: 18,
} as const;
const ENB = { address: "192.0.2.1", port: 5_000 };

class Wire {
  readonly events: string[] = [];
  readonly fromEnb: Buffer[] = [];
  readonly fromMme: Buffer[] = [];
  loses: (packet: Buffer) => boolean = () => false;
  toMme: (packet: Buffer, from: typeof ENB) => void = () => undefined;
  readonly connections: Record<string, SctpConnection> = {};
  private toEnb: typeof this.toMme = () => undefined;

  constructor() {
    this.startMme();
  }

  /** Whatever listened before falls silent. */
  startMme(): void {
    const socket = this.socket(MME.port, "toMme", "toEnb", this.fromMme);
    listenOver(socket, MME, { hasRoom: () => true, onConnection: this.record("mme") });
  }

  /** From the same ports each time. */
  async startEnb(port: number = MME.port): Promise<void> {
    const socket = this.socket(PORTS.localPort, "toEnb", "toMme", this.fromEnb);
    connectOver(socket, { ...MME, port }, this.record("enb"), new AbortController().signal).catch(
      ({ reason }: SctpFailure) => this.events.push(`enb ${reason}`),
    );
    await pass(20);
  }

  private socket(
    port: number,
    own: "toMme" | "toEnb",
    other: typeof own,
    log: Buffer[],
  ): PacketSocket {
    let receive: typeof this.toMme;
    return {
      route: "udp",
      port,
      start: (onPacket) => void (this[own] = receive = onPacket),
      send: (packet) => {
        if (this[own] !== receive) return;
        log.push(packet);
        if (!this.loses(packet)) setTimeout(() => this[other](packet, ENB), 1);
      },
      close: () => undefined,
    };
  }

  private record(name: string): OnConnection {
    return (connection) => {
      this.connections[name] = connection;
      this.events.push(`${name} up`);
      return {
        onMessage: ([byte]) => this.events.push(`${name} got ${byte}`),
        onDown: (failure) => this.events.push(`${name} ${failure?.reason ?? "closed"}`),
      };
    };
  }
}

it.each(["init", "initAck", "cookieEcho", "cookieAck"] as const)(
  "comes up once when the first %s is lost, and leaves no timer after closing",
  async (name) => {
    const wire = new Wire();
    let losses = 0;
    wire.loses = (packet) => packet[12] === ChunkType[name] && losses++ === 0;
    await wire.startEnb();
    await pass(600);
    void wire.connections.enb?.close();
    await pass(20);
    expect(wire.events).toEqual(["mme up", "enb up", "enb closed", "mme peer-shut-down"]);
    expect(vi.getTimerCount()).toBe(0);
  },
);

it("refuses an SCTP port on which nobody listens", async () => {
  const wire = new Wire();
  await wire.startEnb(36_413);
  expect(wire.events).toEqual(["enb refused"]);
});

it("replaces the association of a dialer that restarts, but not for its old packets", async () => {
  const wire = new Wire();
  await wire.startEnb();
  const firstLife = [...wire.fromEnb];
  await wire.startEnb();
  for (const packet of firstLife) wire.toMme(packet, ENB);
  wire.connections.enb?.send(Uint8Array.of(7), 0);
  await pass(20);
  expect(wire.events.slice(2)).toEqual(["mme peer-restarted", "mme up", "enb up", "mme got 7"]);
});

it("tells an idle dialer that the listener has restarted", async () => {
  const wire = new Wire();
  await wire.startEnb();
  wire.startMme();
  await pass(2_000);
  expect(wire.events.slice(2)).toEqual(["enb peer-restarted"]);
});

it("takes a cookie only unchanged, from its own address and within a minute", async () => {
  const wire = new Wire();
  wire.loses = (packet) => packet[12] === ChunkType.cookieEcho;
  await wire.startEnb();
  const echo = wire.fromEnb.at(-1)!;
  const { tag, chunks } = parse(echo);
  const changed = Buffer.from(chunks[0]);
  changed[20]! ^= 1;
  wire.toMme(encodePacket(PORTS, tag, changed), ENB);
  wire.toMme(echo, { ...ENB, address: "192.0.2.3" });
  vi.advanceTimersByTime(61_000);
  wire.toMme(echo, ENB);
  expect(wire.events).toEqual([]);
  expect(wire.fromMme.map((packet) => packet[12])).toEqual([ChunkType.initAck, ChunkType.error]);
});

it("keeps nothing for an INIT, and sends on no more streams than the peer takes", () => {
  const wire = new Wire();
  wire.loses = () => true;
  const init = encodeChunk(ChunkType.init, encodeWords(77, 65_536, (10 << 16) | 2, 1));
  wire.toMme(encodePacket(PORTS, 0, init), ENB);
  expect([wire.events, vi.getTimerCount()]).toEqual([[], 0]);

  const [answer] = parse(wire.fromMme[0]!).chunks;
  const echo = encodeChunk(ChunkType.cookieEcho, answer.subarray(24));
  wire.toMme(encodePacket(PORTS, answer.readUInt32BE(4), echo), ENB);
  expect(wire.connections.mme?.streams).toBe(2);
});
