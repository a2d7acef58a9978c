import { isIPv6 } from "node:net";
import type { Remote } from "../../udp.js";
import { errorName, type Interest, type Libc, type PollHandle, systemError } from "./libc.js";

export const Family = { unix: 1, ipv4: 2, ipv6: 10 } as const;
export const SocketType = { stream: 1, datagram: 2, raw: 3 } as const;
export const IPPROTO_SCTP = 132;
export const SOL_SOCKET = 1;
export const SocketOption = {
  reuseAddress: 2,
  error: 4,
  sendBuffer: 7,
  receiveBuffer: 8,
  linger: 13,
  attachFilter: 26,
} as const;
/** SOCK_NONBLOCK and SOCK_CLOEXEC. */
const SOCKET_FLAGS = 0x800 | 0x80000;
export const SOCKET_ADDRESS_BYTES = 28;
/** Reads in one turn of the event loop, after which timers and other sockets get theirs. */
export const READS_PER_TURN_MAX = 256;

export function familyOf(address: string): number {
  return isIPv6(address) ? Family.ipv6 : Family.ipv4;
}

/** A C structure of 32-bit fields. */
export function ints(...values: number[]): Buffer {
  return Buffer.from(Int32Array.from(values).buffer);
}

export function encodeAddress(libc: Libc, { address, port }: Remote): Buffer {
  const family = familyOf(address);
  const bytes = Buffer.alloc(SOCKET_ADDRESS_BYTES);
  bytes.writeUInt16LE(family, 0);
  bytes.writeUInt16BE(port, 2);
  const parsed = libc.call("inet_pton", family, address, bytes.subarray(ipOffset(family)));
  // An address with a zone, such as fe80::1%eth0.
  if (parsed === 0) throw systemError("inet_pton", "EAFNOSUPPORT");
  return bytes;
}

export function decodeAddress(libc: Libc, bytes: Buffer): Remote {
  const family = bytes.readUInt16LE(0);
  const port = bytes.readUInt16BE(2);
  if (family === Family.ipv4) return { address: bytes.subarray(4, 8).join("."), port };
  const text = Buffer.alloc(46);
  libc.call("inet_ntop", family, bytes.subarray(ipOffset(family)), text, text.length);
  return { address: text.toString("latin1", 0, text.indexOf(0)), port };
}

function ipOffset(family: number): number {
  return family === Family.ipv4 ? 4 : 8;
}

/** A non-blocking socket of a kind that Node has none of, in Node's event loop. */
export class NativeSocket {
  isOpen = true;
  private poll: PollHandle | undefined;
  private interest: Interest = { readable: false, writable: false };
  private onReady: (() => void) | undefined;
  private handling: NodeJS.Immediate | undefined;

  private constructor(
    readonly libc: Libc,
    readonly fd: number,
  ) {}

  /** If `prepare` throws, the socket is closed. */
  static open(
    libc: Libc,
    [family, type, protocol]: readonly [number, number, number],
    prepare: (socket: NativeSocket) => void,
  ): NativeSocket {
    const socket = new NativeSocket(
      libc,
      libc.call("socket", family, type | SOCKET_FLAGS, protocol),
    );
    try {
      prepare(socket);
    } catch (error) {
      socket.close();
      throw error;
    }
    return socket;
  }

  get localAddress(): Remote {
    const bytes = Buffer.alloc(SOCKET_ADDRESS_BYTES);
    this.libc.call("getsockname", this.fd, bytes, ints(bytes.length));
    return decodeAddress(this.libc, bytes);
  }

  setOption(level: number, option: number, value: Buffer): void {
    this.libc.call("setsockopt", this.fd, level, option, value, value.length);
  }

  /** Nothing if the socket is not in a state to say. */
  getOption(level: number, option: number, bytes: number): Buffer | undefined {
    const value = Buffer.alloc(bytes);
    const result = this.libc.calls.getsockopt(this.fd, level, option, value, ints(bytes));
    return result < 0 ? undefined : value;
  }

  /** The name of the error that waits on the socket, if any. */
  takeError(): string | undefined {
    const errno = this.getOption(SOL_SOCKET, SocketOption.error, 4)?.readInt32LE();
    return errno === undefined || errno === 0 ? undefined : errorName(errno);
  }

  bind(local: Remote): void {
    this.libc.call("bind", this.fd, encodeAddress(this.libc, local), SOCKET_ADDRESS_BYTES);
  }

  /** Where there is a handshake, it has ended when the socket is writable. */
  connect(peer: Remote): void {
    const { libc } = this;
    if (libc.calls.connect(this.fd, encodeAddress(libc, peer), SOCKET_ADDRESS_BYTES) === 0) return;
    const code = libc.errorCode;
    if (code !== "EINPROGRESS") throw systemError("connect", code);
  }

  /** The new socket and its peer, or the name of the error. */
  accept(): [NativeSocket, Remote] | string {
    const { libc } = this;
    const peer = Buffer.alloc(SOCKET_ADDRESS_BYTES);
    const fd = libc.calls.accept4(this.fd, peer, ints(peer.length), SOCKET_FLAGS);
    return fd < 0 ? libc.errorCode : [new NativeSocket(libc, fd), decodeAddress(libc, peer)];
  }

  /** Calls `onReady` in each turn in which the socket is ready as asked, or has an error. */
  watch(interest: Interest, onReady: () => void): void {
    this.onReady = onReady;
    const { readable, writable } = this.interest;
    if (!this.isOpen || (interest.readable === readable && interest.writable === writable)) return;
    this.interest = interest;
    this.startPoll();
  }

  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    clearImmediate(this.handling);
    this.poll?.close();
    this.libc.calls.close(this.fd);
  }

  private startPoll(): void {
    const { interest } = this;
    if (!interest.readable && !interest.writable) this.poll?.stop();
    else if (this.poll === undefined) this.poll = this.libc.poll(this.fd, interest, this.onPoll);
    else this.poll.start(interest, this.onPoll);
  }

  // koffi calls this outside Node's own callbacks, where promises would not run and an exception
  // would be lost. An immediate runs in the same turn.
  private readonly onPoll = (status: number): void => {
    this.handling ??= setImmediate(() => {
      this.handling = undefined;
      // libuv stops watching a socket that has an error.
      if (status < 0) this.startPoll();
      this.onReady?.();
    });
  };
}
