import { createSocket } from "node:dgram";
import type { Address } from "../../../scenario/address.js";

/**
 * The IPv4 address that this machine has towards a peer, if any. An MME's gateway must not be told
 * that a tunnel ends on its own loopback. Connecting a UDP socket sends nothing.
 */
export function localAddressTowards({ host, port }: Address): Promise<Uint8Array | undefined> {
  return new Promise((resolve) => {
    const socket = createSocket("udp4");
    socket.connect(port, host, (error?: Error) => {
      resolve(error ? undefined : Uint8Array.from(socket.address().address.split("."), Number));
      socket.close();
    });
  });
}
