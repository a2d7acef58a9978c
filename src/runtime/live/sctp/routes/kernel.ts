// Linux's own SCTP, with one socket for each association: RFC 6458 §4.
import type { Remote } from "../../udp.js";
import { SctpFailure } from "../failure.js";
import { RECEIVE_WINDOW_BYTES, STREAMS } from "../protocol/limits.js";
import { STANDARD_TUNING } from "../protocol/tuning.js";
import { abort, KernelConnection, outboundStreams } from "./kernel-connection.js";
import { KernelMessages } from "./kernel-messages.js";
import { type Libc, systemError } from "./libc.js";
import {
  familyOf,
  ints,
  IPPROTO_SCTP,
  NativeSocket,
  READS_PER_TURN_MAX,
  SocketOption,
  SocketType,
  SOL_SOCKET,
} from "./native-socket.js";
import type { Route } from "./route.js";

const SctpOption = {
  rto: 0,
  association: 1,
  init: 2,
  noDelay: 3,
  path: 9,
  events: 11,
  delayedSack: 16,
} as const;
/** struct sctp_paddrparams. */
const PATH = { bytes: 156, heartbeatMsAt: 132, retransmissionsAt: 136, flagsAt: 146 } as const;
const HEARTBEAT_ENABLE = 1;
const ACCEPT_QUEUE_LENGTH = 1_024;
/** How long a listener waits when the process has no file descriptor left. */
const ACCEPT_PAUSE_MS = 100;

/** Gives the kernel the streams and timers that the user-space association has. */
function tune(socket: NativeSocket): void {
  const { rtoMsInitial, rtoMsMin, rtoMsMax, retransmissionsMax } = STANDARD_TUNING;
  const path = Buffer.alloc(PATH.bytes);
  path.writeUInt32LE(STANDARD_TUNING.heartbeatIntervalMs, PATH.heartbeatMsAt);
  path.writeUInt16LE(retransmissionsMax, PATH.retransmissionsAt);
  path.writeUInt32LE(HEARTBEAT_ENABLE, PATH.flagsAt);
  const set = (option: number, value: Buffer): void =>
    socket.setOption(IPPROTO_SCTP, option, value);
  set(SctpOption.init, ints((STREAMS << 16) | STREAMS, 0));
  set(SctpOption.rto, ints(0, rtoMsInitial, rtoMsMax, rtoMsMin));
  set(SctpOption.association, ints(0, retransmissionsMax, 0, 0, 0));
  set(SctpOption.path, path);
  set(SctpOption.noDelay, ints(1));
  set(SctpOption.delayedSack, ints(0, 0, 1)); // A SACK for every packet
  set(SctpOption.events, Buffer.of(1, 1)); // Each message's stream, and changes of the association
  socket.setOption(SOL_SOCKET, SocketOption.receiveBuffer, ints(RECEIVE_WINDOW_BYTES));
}

function open(libc: Libc, address: string, prepare: (socket: NativeSocket) => void): NativeSocket {
  return NativeSocket.open(libc, [familyOf(address), SocketType.stream, IPPROTO_SCTP], (socket) => {
    tune(socket);
    prepare(socket);
  });
}

/** The address that this machine would send from. Connecting a UDP socket sends nothing. */
function sourceAddressFor(libc: Libc, peer: Remote): string {
  const kind = [familyOf(peer.address), SocketType.datagram, 0] as const;
  const socket = NativeSocket.open(libc, kind, (opened) => opened.connect(peer));
  const { address } = socket.localAddress;
  socket.close();
  return address;
}

export function kernelRoute(libc: Libc): Route {
  const messages = new KernelMessages(libc);
  return {
    connect: (peer, onConnection, signal) =>
      new Promise((resolve, reject) => {
        const socket = open(libc, peer.address, (opened) => {
          // Unbound, it would offer the peer every address of this machine, reachable or not.
          opened.bind({ address: sourceAddressFor(libc, peer), port: 0 });
          opened.connect(peer);
        });
        const fail = (cause: Error): void => {
          abort(socket);
          reject(cause);
        };
        const giveUp = (): void => fail(new SctpFailure("no-answer", "kernel", peer));
        if (signal.aborted) return giveUp();
        signal.addEventListener("abort", giveUp);
        socket.watch({ readable: true, writable: true }, () => {
          signal.removeEventListener("abort", giveUp);
          const error = socket.takeError();
          const streams = outboundStreams(socket);
          if (error !== undefined || streams === undefined) {
            const wasDropped = error === undefined || error === "ECONNRESET";
            return fail(systemError("connect", wasDropped ? "ECONNREFUSED" : error));
          }
          const onRestart = (): void => abort(socket);
          new KernelConnection(socket, messages, peer, streams, onRestart).start(onConnection);
          resolve();
        });
      }),

    listen(local, admission) {
      const listener = open(libc, local.address, (opened) => {
        opened.setOption(SOL_SOCKET, SocketOption.reuseAddress, ints(1));
        opened.bind(local);
        libc.call("listen", opened.fd, ACCEPT_QUEUE_LENGTH);
      });
      const admit = (socket: NativeSocket, from: Remote): void => {
        if (!admission.hasRoom()) return abort(socket);
        const peer = { ...local, ...from, host: from.address };
        // A peer that has already left may have left messages.
        const streams = outboundStreams(socket) ?? STREAMS;
        const onRestart = (): void => admit(socket, from);
        const connection = new KernelConnection(socket, messages, peer, streams, onRestart);
        connection.start(admission.onConnection);
      };
      const watch = (readable: boolean): void =>
        listener.watch({ readable, writable: false }, accept);
      const accept = (): void => {
        for (let count = 0; count < READS_PER_TURN_MAX && listener.isOpen; count++) {
          const accepted = listener.accept();
          if (accepted === "EAGAIN") return;
          if (typeof accepted === "string") {
            setTimeout(watch, ACCEPT_PAUSE_MS, true);
            return watch(false);
          }
          admit(...accepted);
        }
      };
      watch(true);
      return Promise.resolve({ port: listener.localAddress.port, close: () => listener.close() });
    },
  };
}
