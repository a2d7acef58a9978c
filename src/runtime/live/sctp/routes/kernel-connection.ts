import Denque from "denque";
import type { Remote } from "../../udp.js";
import type { ConnectionEvents, OnConnection, SctpConnection } from "../connection.js";
import { SctpFailure } from "../failure.js";
import type { Ending } from "../protocol/association.js";
import {
  checkMessage,
  fitsBacklog,
  giveUpTimeMs,
  MESSAGE_BYTES_MAX,
  type SendResult,
} from "../protocol/limits.js";
import type { KernelMessages, Received } from "./kernel-messages.js";
import {
  ints,
  IPPROTO_SCTP,
  type NativeSocket,
  READS_PER_TURN_MAX,
  SocketOption,
  SOL_SOCKET,
} from "./native-socket.js";
import type { Endpoint } from "./route.js";

const SCTP_STATUS = { option: 14, bytes: 176, outboundStreamsAt: 18 } as const;
const ASSOCIATION_CHANGE = { type: 0x8001, stateAt: 8, restart: 2, shutDown: 3 } as const;
const SHUT_WR = 1;

/** Closes the socket with an ABORT. */
export function abort(socket: NativeSocket): void {
  socket.setOption(SOL_SOCKET, SocketOption.linger, ints(1, 0));
  socket.close();
}

/** Nothing if the association is already over. */
export function outboundStreams(socket: NativeSocket): number | undefined {
  const status = socket.getOption(IPPROTO_SCTP, SCTP_STATUS.option, SCTP_STATUS.bytes);
  return status?.readUInt16LE(SCTP_STATUS.outboundStreamsAt);
}

/** One association of the kernel's, with a backlog for what its send buffer cannot take. */
export class KernelConnection implements SctpConnection {
  readonly route = "kernel";
  readonly peer: Remote;
  backlogBytes = 0;
  private state: "established" | "draining" | "shutting-down" | "closed" = "established";
  private events: ConnectionEvents | undefined;
  private readonly backlog = new Denque<{ bytes: Uint8Array; stream: number }>();
  private isBlocked = false;
  private isPaused = false;
  private partial: Buffer | undefined;
  private flushing: NodeJS.Immediate | undefined;
  private shutdownBeganMs = Infinity;
  private giveUpTimer: NodeJS.Timeout | undefined;
  private resolveEnded: ((isClean: boolean) => void) | undefined;
  private readonly ended = new Promise<boolean>((resolve) => (this.resolveEnded = resolve));

  /** The kernel keeps the socket of a peer that restarts. `onRestart` takes it over. */
  constructor(
    private readonly socket: NativeSocket,
    private readonly messages: KernelMessages,
    private readonly endpoint: Endpoint,
    readonly streams: number,
    private readonly onRestart: () => void,
  ) {
    this.peer = { address: endpoint.address, port: endpoint.port };
  }

  start(onConnection: OnConnection): void {
    this.events = onConnection(this);
    this.watch();
  }

  send(message: Uint8Array, stream: number): SendResult {
    if (this.state !== "established") return "down";
    checkMessage(message, stream, this.streams);
    if (!fitsBacklog(this.backlogBytes, this.backlog.length, message)) return "backlog-full";
    this.backlog.push({ bytes: message, stream });
    this.backlogBytes += message.length;
    if (!this.isBlocked) this.flushSoon();
    return "queued";
  }

  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    this.watch();
  }

  close(): Promise<boolean> {
    if (this.state === "established") {
      this.state = "draining";
      this.shutdownBeganMs = performance.now();
      this.noteProgress();
      // The end of the shutdown has to be read.
      this.setPaused(false);
      this.flushSoon();
    }
    return this.ended;
  }

  private isClosed(): boolean {
    return this.state === "closed";
  }

  private noteProgress(): void {
    if (this.state === "established") return;
    const nowMs = performance.now();
    const waitMs = Math.max(0, giveUpTimeMs(this.shutdownBeganMs, nowMs) - nowMs);
    clearTimeout(this.giveUpTimer);
    this.giveUpTimer = setTimeout(() => this.end("given-up"), waitMs);
  }

  private watch(): void {
    if (this.isClosed()) return;
    this.socket.watch({ readable: !this.isPaused, writable: this.isBlocked }, this.onReady);
  }

  private readonly onReady = (): void => {
    for (let reads = 0; reads < READS_PER_TURN_MAX && !this.isPaused; reads++) {
      if (!this.readOne()) break;
    }
    if (this.isBlocked) this.flush();
  };

  private flushSoon(): void {
    this.flushing ??= setImmediate(() => {
      this.flushing = undefined;
      this.flush();
    });
  }

  private flush(): void {
    const { socket, backlog, endpoint } = this;
    if (this.isClosed()) return;
    this.isBlocked = false;
    for (let next = backlog.peekFront(); next; next = backlog.peekFront()) {
      const error = this.messages.send(
        socket.fd,
        next,
        endpoint.payloadProtocol,
        backlog.length > 1,
      );
      if (error === "EAGAIN" || error === "ENOBUFS" || error === "ENOMEM") {
        this.isBlocked = true;
        return this.watch();
      }
      if (error !== undefined) return this.endAfterSending(error);
      backlog.shift();
      this.backlogBytes -= next.bytes.length;
      this.noteProgress();
    }
    this.watch();
    if (this.state !== "draining") return;
    this.state = "shutting-down";
    socket.libc.calls.shutdown(socket.fd, SHUT_WR);
  }

  /** The peer's last messages may still wait to be read. */
  private endAfterSending(error: string): void {
    const cause = error === "EPIPE" || error === "ESHUTDOWN" ? undefined : error;
    while (this.readOne(cause));
    this.end(this.endingOf(cause));
  }

  /** False when there is no more to read. The kernel tells an error only once: `knownError`. */
  private readOne(knownError?: string): boolean {
    if (this.isClosed()) return false;
    const received = this.messages.receive(this.socket.fd);
    if (received === "EAGAIN") return false;
    if (typeof received === "string") this.end(this.endingOf(knownError ?? received));
    else if (received.bytes.length === 0) this.end(this.endingOf(knownError));
    else if (received.isNotification) this.readNotification(received.bytes);
    else this.readData(received);
    return true;
  }

  private endingOf(error: string | undefined): Ending {
    if (error === undefined) return this.state === "shutting-down" ? "closed" : "peer-shut-down";
    return error === "ETIMEDOUT" ? "peer-silent" : "peer-aborted";
  }

  /** An association that is lost shows as an error of the next read. */
  private readNotification(notification: Buffer): void {
    if (notification.readUInt16LE(0) !== ASSOCIATION_CHANGE.type) return;
    const change = notification.readUInt16LE(ASSOCIATION_CHANGE.stateAt);
    if (change === ASSOCIATION_CHANGE.restart) this.end("peer-restarted");
    else if (change === ASSOCIATION_CHANGE.shutDown) this.end(this.endingOf(undefined));
  }

  private readData({ bytes, stream, isWhole }: Received): void {
    const message = this.partial === undefined ? bytes : Buffer.concat([this.partial, bytes]);
    this.partial = isWhole ? undefined : message;
    this.noteProgress();
    if (message.length > MESSAGE_BYTES_MAX) this.end("protocol-error");
    else if (isWhole) this.events?.onMessage(message, stream);
  }

  private end(ending: Ending): void {
    if (this.isClosed()) return;
    this.state = "closed";
    clearTimeout(this.giveUpTimer);
    this.backlog.clear();
    this.backlogBytes = 0;
    if (ending === "given-up" || ending === "protocol-error") abort(this.socket);
    else if (ending !== "peer-restarted") this.socket.close();
    this.resolveEnded?.(ending === "closed");
    this.events?.onDown(
      ending === "closed" ? undefined : new SctpFailure(ending, this.route, this.endpoint),
    );
    if (ending === "peer-restarted") this.onRestart();
  }
}
