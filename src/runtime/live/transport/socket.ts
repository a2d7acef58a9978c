import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import { DgramAsPromised, type SocketAsPromised } from "dgram-as-promised";
import { InputError } from "../../../kernel/input-error.js";
import type { Log } from "../../../kernel/node.js";
import { enlargeBuffers, type Remote, sendDatagram } from "../udp.js";
import type { Address } from "../../../scenario/address.js";

const BUFFER_BYTES_ENOUGH = 2 ** 20;

const BIND_ADVICE: Readonly<Record<string, string>> = {
  EADDRINUSE: "another program uses that port. Stop it, or choose another port",
  EACCES: "that port needs privileges. Choose one above 1023",
  EADDRNOTAVAIL: "this machine has no such address. Choose one that it has, or 0.0.0.0",
  ENOTFOUND: "that name is unknown. Give an address of this machine, or 0.0.0.0",
  EAI_AGAIN: "that name is unknown. Give an address of this machine, or 0.0.0.0",
};

/** A node's one UDP socket. Nothing that goes wrong on it is fatal once it is bound. */
export class NodeSocket {
  readonly port: number;
  private idleMs = 0;

  private constructor(
    private readonly bound: SocketAsPromised,
    private readonly family: 4 | 6,
  ) {
    this.port = bound.address().port;
  }

  static async open(listen: Address, log: Log): Promise<NodeSocket> {
    const family = isIP(listen.host) === 6 ? 6 : 4;
    const bound = DgramAsPromised.createSocket({
      type: family === 6 ? "udp6" : "udp4",
      // Only addresses get here. The default would defer every datagram by a tick to find that out.
      lookup: (address, _options, found) => found(null, address, family),
    });
    try {
      const { address } = await lookup(listen.host, { family });
      await bound.bind({ address, port: listen.port, exclusive: true });
    } catch (cause) {
      bound.socket.close();
      const advice = BIND_ADVICE[(cause as NodeJS.ErrnoException).code ?? ""];
      if (advice === undefined) throw cause;
      const place = `UDP port ${listen.port} of ${listen.host}`;
      throw new InputError(`Cannot listen on ${place}: ${advice}.`, { cause });
    }
    bound.socket.on("error", (error) => log.warn("socket error", { error: error.message }));
    enlargeBuffers(bound.socket);
    const receiveBufferBytes = bound.getRecvBufferSize();
    if (receiveBufferBytes < BUFFER_BYTES_ENOUGH) {
      log.warn("the receive buffer is small; if datagrams are lost, raise net.core.rmem_max", {
        receiveBufferBytes,
      });
    }
    return new NodeSocket(bound, family);
  }

  onDatagram(receive: (datagram: Buffer, from: Remote) => void): void {
    this.bound.socket.on("message", receive);
  }

  /** Whether, since the last call, the process has had a moment with nothing left to read. */
  hasCaughtUp(): boolean {
    const before = this.idleMs;
    this.idleMs = performance.eventLoopUtilization().idle;
    return this.idleMs > before;
  }

  async resolve({ host, port }: Address): Promise<Remote> {
    const { address, family } = await lookup(host, { family: this.family === 4 ? 4 : 0 });
    return { address: family < this.family ? `::ffff:${address}` : address, port };
  }

  /** Never throws: `done` gets the error. */
  send(datagram: Buffer, to: Remote, done: (error: Error | null) => void): void {
    sendDatagram(this.bound.socket, datagram, to, done);
  }

  close(): Promise<void> {
    return this.bound.close();
  }
}
