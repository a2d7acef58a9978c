import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { crc32 } from "node:zlib";
import { expect, onTestFinished } from "vitest";
import type {
  SctpConnection,
  SctpOptions,
} from "../../../../../src/runtime/live/sctp/connection.js";
import { type DialStatus, SctpDialer } from "../../../../../src/runtime/live/sctp/dial.js";
import {
  type ListenOptions,
  listenSctp,
  type SctpListener,
} from "../../../../../src/runtime/live/sctp/listen.js";
import { numbered, range } from "../../transport/support/probe.js";
import { LOOPBACK, until } from "../../transport/support/real-node.js";

const FREE_PORTS = {
  host: LOOPBACK,
  port: 0,
  udpPort: 0,
  route: "udp",
  payloadProtocol: 18,
} as const;

/** Closed with the test. */
export async function bindUdp(): Promise<Socket> {
  const socket = createSocket("udp4");
  await once(socket.bind(0, LOOPBACK), "listening");
  onTestFinished(() => void socket.close());
  return socket;
}

export async function closedUdpPort(): Promise<number> {
  const socket = createSocket("udp4");
  await once(socket.bind(0, LOOPBACK), "listening");
  const { port } = socket.address();
  await once(socket.close(), "close");
  return port;
}

/** A dialer that keeps all that it is told. Closed with the test. */
export class Client {
  readonly statuses: DialStatus[] = [];
  readonly received: { bytes: Buffer; stream: number }[] = [];
  readonly dialer: SctpDialer;
  react?: () => void;

  constructor(options: Partial<SctpOptions>) {
    this.dialer = new SctpDialer(
      { ...FREE_PORTS, ...options },
      {
        onStatus: (status) => this.statuses.push(status),
        onMessage: (message, stream) => {
          this.received.push({ bytes: Buffer.from(message), stream });
          this.react?.();
        },
      },
    );
    onTestFinished(async () => void (await this.dialer.close()));
  }

  /** The first status of that type which has not been taken yet. Earlier ones are dropped. */
  async next<Type extends DialStatus["type"]>(type: Type): Promise<DialStatus & { type: Type }> {
    const find = (): number => this.statuses.findIndex((status) => status.type === type);
    await until(() => find() >= 0).catch(() => expect(this.statuses).toContainEqual({ type }));
    return this.statuses.splice(0, find() + 1).at(-1) as DialStatus & { type: Type };
  }

  /** Sends messages of every size on every stream, `inFlight` at a time, and checks the echoes. */
  async expectEchoes(
    count: number,
    { inFlight = count, bytesMax = 65_536, streams = 30 } = {},
  ): Promise<void> {
    const messages = range(count).map((number) => ({
      bytes: numbered(number, number % 100 === 9 ? bytesMax : 4 + ((number * 37) % 1_500)),
      stream: number % streams,
    }));
    let sent = 0;
    this.received.length = 0;
    this.react = () => {
      const next = messages[sent++];
      if (next !== undefined) expect(this.dialer.send(next.bytes, next.stream)).toBe("queued");
    };
    range(inFlight).forEach(this.react);
    await until(() => this.received.length >= count);
    // Another stack may let one stream overtake another.
    const digest = (all: typeof messages): string[] =>
      all
        .toSorted((a, b) => a.stream - b.stream)
        .map(({ bytes, stream }) => `${stream} ${bytes.length} ${crc32(bytes)}`);
    expect(digest(this.received)).toEqual(digest(messages));
  }
}

export interface Echo {
  readonly listener: SctpListener;
  /** What to dial. */
  readonly options: SctpOptions;
  readonly connections: SctpConnection[];
  /** The reason of each association's end. */
  readonly downs: string[];
  messages: number;
}

/** Sends each message back on its stream. Closed with the test. */
export async function listenEcho(overrides: Partial<ListenOptions> = {}): Promise<Echo> {
  const asked = { ...FREE_PORTS, ...overrides };
  const listener = await listenSctp(asked, (connection) => {
    echo.connections.push(connection);
    return {
      onMessage: (message, stream) => {
        echo.messages++;
        connection.send(message, stream);
      },
      onDown: (failure) => echo.downs.push(failure?.reason ?? "closed"),
    };
  });
  onTestFinished(() => listener.close());
  const options = { ...asked, port: listener.port, udpPort: listener.udpPort ?? 0 };
  const echo: Echo = { listener, options, connections: [], downs: [], messages: 0 };
  return echo;
}
