// SCTP over UDP: RFC 6951.
import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { enlargeBuffers, sendDatagram } from "../../udp.js";
import type { Route } from "./route.js";
import { connectOver, listenOver, type PacketSocket } from "./user-space.js";

async function open(address: string, port: number, use: "connect" | "listening"): Promise<Socket> {
  const family = isIPv6(address) ? 6 : 4;
  const socket = createSocket({
    type: family === 6 ? "udp6" : "udp4",
    // Only addresses get here. The default would defer every packet by a tick to find that out.
    lookup: (given, _options, found) => found(null, given, family),
  });
  const ready = once(socket, use);
  if (use === "connect") socket.connect(port, address);
  else socket.bind({ address, port, exclusive: true });
  try {
    await ready;
  } catch (error) {
    socket.close();
    throw error;
  }
  enlargeBuffers(socket);
  return socket;
}

function carryPackets(socket: Socket, port: number): PacketSocket {
  let isOpen = true;
  // A connected socket reports an ICMP error to whichever call comes next.
  const afterSend = (error: Error | null): void => {
    if (error !== null && isOpen) socket.emit("error", error);
  };
  return {
    route: "udp",
    port,
    start: (onPacket, onError) => void socket.on("message", onPacket).on("error", onError),
    send: (packet, to) => sendDatagram(socket, packet, to, afterSend),
    close: () => {
      isOpen = false;
      socket.close();
    },
  };
}

export const udpRoute: Route = {
  async connect(peer, onConnection, signal) {
    const socket = await open(peer.address, peer.udpPort, "connect");
    // A peer tells associations apart by SCTP port, and no other dialer here has this number.
    await connectOver(carryPackets(socket, socket.address().port), peer, onConnection, signal);
  },

  async listen(local, admission) {
    const socket = await open(local.address, local.udpPort, "listening");
    const udpPort = socket.address().port;
    const packets = carryPackets(socket, local.port || udpPort);
    listenOver(packets, local, admission);
    return { port: packets.port, udpPort, close: () => packets.close() };
  },
};
