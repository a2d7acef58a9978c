// What the nodes' own links and SCTP over UDP both need of a UDP socket.
import type { Socket } from "node:dgram";

/** An IP address and a port, as a socket reports them. */
export interface Remote {
  readonly address: string;
  readonly port: number;
}

export function remoteKey(remote: Remote): string {
  return `${remote.address}:${remote.port}`;
}

const BUFFER_BYTES_WANTED = 16 * 2 ** 20;
/** Datagrams that the kernel has no room for wait in the process, up to this many bytes. */
const SOCKET_QUEUE_BYTES_MAX = 8 * 2 ** 20;

/** Linux cuts the size down to its limit; other systems refuse it. */
function enlarge(setSize: (bytes: number) => void): void {
  for (let bytes = BUFFER_BYTES_WANTED; bytes >= 2 ** 18; bytes /= 2) {
    try {
      setSize(bytes);
      return;
    } catch {
      continue;
    }
  }
}

export function enlargeBuffers(socket: Socket): void {
  enlarge((bytes) => socket.setRecvBufferSize(bytes));
  enlarge((bytes) => socket.setSendBufferSize(bytes));
}

/** Never throws: `done` gets the error. A connected socket takes no `to`. */
export function sendDatagram(
  socket: Socket,
  datagram: Buffer,
  to: Remote | undefined,
  done: (error: Error | null) => void,
): void {
  try {
    if (socket.getSendQueueSize() >= SOCKET_QUEUE_BYTES_MAX) {
      done(new Error("the socket's send queue is full"));
    } else if (to === undefined) socket.send(datagram, done);
    else socket.send(datagram, to.port, to.address, done);
  } catch (error) {
    done(error as Error);
  }
}
