// SCTP straight over IP, from user space. On the wire it is what a kernel would send.
import { randomInt } from "node:crypto";
import { SctpFailure } from "../failure.js";
import { fixedMemory, type Libc, systemError } from "./libc.js";
import {
  decodeAddress,
  encodeAddress,
  Family,
  familyOf,
  ints,
  IPPROTO_SCTP,
  NativeSocket,
  READS_PER_TURN_MAX,
  SOCKET_ADDRESS_BYTES,
  SocketOption,
  SocketType,
  SOL_SOCKET,
} from "./native-socket.js";
import { kernelHasSctp, type Route } from "./route.js";
import { connectOver, listenOver, type PacketSocket } from "./user-space.js";

/** Above Linux's ephemeral ports, from which the other two routes take theirs. */
const FREE_PORTS = { first: 61_000, end: 65_536 } as const;
const PORT_DRAWS_MAX = 200;
const BUFFER_BYTES = 4 * 2 ** 20;

const received = fixedMemory(65_536);
const sender = fixedMemory(SOCKET_ADDRESS_BYTES);
const senderLength = ints(SOCKET_ADDRESS_BYTES);

/**
 * No kernel hands out these ports, so processes claim them from each other by binding an abstract
 * Unix name. That holds for one network namespace, as a port does, and ends with its process.
 */
function claimPort(libc: Libc, wanted: number): { port: number; claim: NativeSocket } {
  for (let draws = 1; ; draws++) {
    const port = wanted || randomInt(FREE_PORTS.first, FREE_PORTS.end);
    const name = Buffer.from(`\0\0\0stormbed-sctp-${port}`);
    name.writeUInt16LE(Family.unix);
    try {
      const bind = ({ fd }: NativeSocket): void => void libc.call("bind", fd, name, name.length);
      return { port, claim: NativeSocket.open(libc, [Family.unix, SocketType.stream, 0], bind) };
    } catch (error) {
      if (wanted !== 0 || draws === PORT_DRAWS_MAX) throw error;
    }
  }
}

/** Every raw socket gets every SCTP packet, so the kernel is told to pass only this port's. */
function filterByPort(socket: NativeSocket, family: number, port: number): void {
  // Classic BPF: operation, jump if true, jump if false, operand. IPv6 comes without its header.
  const program = [
    family === Family.ipv4 ? [0xb1, 0, 0, 0] : [0x01, 0, 0, 0], // X = the IP header's length
    [0x48, 0, 0, 2], // A = the two bytes at X + 2, the destination port
    [0x15, 0, 1, port], // If A is not the port, skip one
    [0x06, 0, 0, received.length], // Pass
    [0x06, 0, 0, 0], // Drop
  ] as const;
  // A sock_fprog, and behind it the instructions that it points to.
  const memory = fixedMemory(16 + 8 * program.length);
  memory.writeUInt16LE(program.length);
  memory.writeBigUInt64LE(socket.libc.addressOf(memory) + 16n, 8);
  program.forEach(([operation, ifTrue, ifFalse, operand], index) => {
    ints(operation | (ifTrue << 16) | (ifFalse << 24), operand).copy(memory, 16 + 8 * index);
  });
  socket.setOption(SOL_SOCKET, SocketOption.attachFilter, memory.subarray(0, 16));
}

function open(
  libc: Libc,
  address: string,
  wantedPort: number,
  use: "connect" | "bind",
): PacketSocket {
  const family = familyOf(address);
  const { port, claim } = claimPort(libc, wantedPort);
  let socket: NativeSocket;
  try {
    socket = NativeSocket.open(libc, [family, SocketType.raw, IPPROTO_SCTP], (opened) => {
      filterByPort(opened, family, port);
      opened.setOption(SOL_SOCKET, SocketOption.receiveBuffer, ints(BUFFER_BYTES));
      opened.setOption(SOL_SOCKET, SocketOption.sendBuffer, ints(BUFFER_BYTES));
      opened[use]({ address, port: 0 });
    });
  } catch (error) {
    claim.close();
    throw error;
  }
  let report: (error: Error) => void;

  return {
    route: "raw",
    port,
    start(onPacket, onError) {
      report = (error) => {
        if (socket.isOpen) onError(error);
      };
      socket.watch({ readable: true, writable: false }, () => {
        for (let reads = 0; reads < READS_PER_TURN_MAX && socket.isOpen; reads++) {
          senderLength.writeInt32LE(sender.length);
          const end = libc.calls.recvfrom(
            socket.fd,
            received,
            received.length,
            0,
            sender,
            senderLength,
          );
          if (end < 0) {
            const code = libc.errorCode;
            return code === "EAGAIN" ? undefined : onError(systemError("recvfrom", code));
          }
          const start = family === Family.ipv4 ? 4 * (received.readUInt8(0) & 0xf) : 0;
          // Another port's packet may have come before the filter was set.
          if (end < start + 4 || received.readUInt16BE(start + 2) !== port) continue;
          onPacket(Buffer.from(received.subarray(start, end)), decodeAddress(libc, sender));
        }
      });
    },
    send(packet, to) {
      if (!socket.isOpen) return;
      const target = to === undefined ? null : encodeAddress(libc, to);
      if (libc.calls.sendto(socket.fd, packet, packet.length, 0, target, target?.length ?? 0) < 0) {
        process.nextTick(report, systemError("sendto", libc.errorCode));
      }
    },
    close() {
      socket.close();
      claim.close();
    },
  };
}

export function rawRoute(libc: Libc): Route {
  return {
    connect: (peer, onConnection, signal) =>
      connectOver(open(libc, peer.address, 0, "connect"), peer, onConnection, signal),

    listen(local, admission) {
      // A dialer finds this out and says so. A listener would only never hear from anybody.
      if (kernelHasSctp()) throw new SctpFailure("kernel-aborts-raw", "raw", local);
      const socket = open(libc, local.address, local.port, "bind");
      listenOver(socket, local, admission);
      return Promise.resolve({ port: socket.port, close: () => socket.close() });
    },
  };
}
