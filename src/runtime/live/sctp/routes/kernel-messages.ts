// sendmsg and recvmsg on a kernel SCTP socket, with the structures of RFC 6458 §5.
import { MESSAGE_BYTES_MAX } from "../protocol/limits.js";
import { fixedMemory, type Libc } from "./libc.js";
import { IPPROTO_SCTP } from "./native-socket.js";

const Flag = { endOfRecord: 0x80, noSignal: 0x4000, more: 0x8000, notification: 0x8000 } as const;
const SCTP_SNDRCV = 1;

/** Offsets in one block of memory: a msghdr, its iovec, and a cmsghdr with an sctp_sndrcvinfo. */
const At = {
  vectors: 16,
  vectorCount: 24,
  control: 32,
  controlBytes: 40,
  flags: 48,
  vector: 56,
  vectorBytes: 64,
  controlHeader: 72,
  controlLevel: 80,
  controlType: 84,
  stream: 88,
  payloadProtocol: 96,
  payload: 120,
} as const;
const CONTROL_BYTES = At.payload - At.controlHeader;

export interface Received {
  /** Empty when the peer has shut down. */
  readonly bytes: Buffer;
  readonly stream: number;
  readonly isNotification: boolean;
  /** If not, the rest of the message comes with the next reads. */
  readonly isWhole: boolean;
}

function allocateMessage(libc: Libc): Buffer {
  const memory = fixedMemory(At.payload + MESSAGE_BYTES_MAX);
  const base = libc.addressOf(memory);
  memory.writeBigUInt64LE(base + BigInt(At.vector), At.vectors);
  memory.writeUInt32LE(1, At.vectorCount);
  memory.writeBigUInt64LE(base + BigInt(At.controlHeader), At.control);
  memory.writeUInt32LE(CONTROL_BYTES, At.controlBytes);
  memory.writeBigUInt64LE(base + BigInt(At.payload), At.vector);
  memory.writeUInt32LE(MESSAGE_BYTES_MAX, At.vectorBytes);
  memory.writeUInt32LE(CONTROL_BYTES, At.controlHeader);
  memory.writeInt32LE(IPPROTO_SCTP, At.controlLevel);
  memory.writeInt32LE(SCTP_SNDRCV, At.controlType);
  return memory;
}

/** Any number of sockets can share one of these. A call that fails returns the error's name. */
export class KernelMessages {
  private readonly outgoing: Buffer;
  private readonly incoming: Buffer;

  constructor(private readonly libc: Libc) {
    this.outgoing = allocateMessage(libc);
    this.incoming = allocateMessage(libc);
  }

  /** With `hasMore`, the kernel waits for the next message, to bundle them. */
  send(
    fd: number,
    { bytes, stream }: { bytes: Uint8Array; stream: number },
    payloadProtocol: number,
    hasMore: boolean,
  ): string | undefined {
    const { outgoing, libc } = this;
    outgoing.set(bytes, At.payload);
    outgoing.writeUInt32LE(bytes.length, At.vectorBytes);
    outgoing.writeUInt16LE(stream, At.stream);
    outgoing.writeUInt32BE(payloadProtocol, At.payloadProtocol);
    const flags = Flag.noSignal | (hasMore ? Flag.more : 0);
    return libc.calls.sendmsg(fd, outgoing, flags) < 0 ? libc.errorCode : undefined;
  }

  receive(fd: number): Received | string {
    const { incoming, libc } = this;
    incoming.writeUInt32LE(CONTROL_BYTES, At.controlBytes);
    const length = libc.calls.recvmsg(fd, incoming, 0);
    if (length < 0) return libc.errorCode;
    const flags = incoming.readInt32LE(At.flags);
    return {
      bytes: Buffer.from(incoming.subarray(At.payload, At.payload + length)),
      stream: incoming.readUInt16LE(At.stream),
      isNotification: (flags & Flag.notification) !== 0,
      isWhole: (flags & Flag.endOfRecord) !== 0,
    };
  }
}
