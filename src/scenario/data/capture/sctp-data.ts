// From a captured frame down to the S1AP that it carries.
import { S1_PORT, SCTP_UDP_PORT } from "../../address.js";
import type { Packet } from "./capture-file.js";

const S1AP_PAYLOAD = 18;
const IpProtocol = { udp: 17, sctp: 132 };
const LINK_TYPE_SCTP = 248;
const VLAN_TAGS = [0x8100, 0x88a8, 0x9100];
const IP_ETHERTYPES = [0x0800, 0x86dd];
/** Hop-by-hop, routing and destination options. */
const IPV6_EXTENSIONS = [0, 43, 60];
const DATA = { type: 0, headerBytes: 16, begins: 0b10, ends: 0b01 };

/** By link type: where the payload begins, and where the EtherType is if there is one. */
const LINKS = new Map<number, { readonly payloadAt: number; readonly typeAt?: number }>([
  [0, { payloadAt: 4 }], // BSD loopback
  [1, { payloadAt: 14, typeAt: 12 }], // Ethernet
  [101, { payloadAt: 0 }], // Raw IP
  [108, { payloadAt: 4 }], // OpenBSD loopback
  [113, { payloadAt: 16, typeAt: 14 }], // Linux "any"
  [228, { payloadAt: 0 }], // IPv4
  [229, { payloadAt: 0 }], // IPv6
  [276, { payloadAt: 20, typeAt: 0 }], // Linux "any", version 2
]);

export const isKnownLink = (type: number): boolean => LINKS.has(type) || type === LINK_TYPE_SCTP;

/** The start of an S1AP message. */
export interface S1apChunk {
  /** The same for a retransmission, or a packet that was captured on two interfaces. */
  readonly id: string;
  readonly bytes: Buffer;
  readonly isWhole: boolean;
}

const wordAt = (bytes: Buffer, at: number): number =>
  at + 2 <= bytes.length ? bytes.readUInt16BE(at) : 0;

function ipIn({ linkType, bytes }: Packet): Buffer | undefined {
  const link = LINKS.get(linkType);
  if (link?.typeAt === undefined) return link && bytes.subarray(link.payloadAt);
  let [type, at] = [wordAt(bytes, link.typeAt), link.payloadAt];
  for (; VLAN_TAGS.includes(type); at += 4) type = wordAt(bytes, at + 2);
  return IP_ETHERTYPES.includes(type) ? bytes.subarray(at) : undefined;
}

function transportIn(ip: Buffer): { protocol: number | undefined; bytes: Buffer } | undefined {
  const first = ip[0] ?? 0;
  if (first >> 4 === 4) {
    const isLaterFragment = (wordAt(ip, 6) & 0x1fff) !== 0;
    // A card that segments packets itself leaves the length at 0.
    const bytes = ip.subarray(4 * (first & 0xf), wordAt(ip, 2) || ip.length);
    return isLaterFragment ? undefined : { protocol: ip[9], bytes };
  }
  if (first >> 4 !== 6) return undefined;
  let [protocol, at] = [ip[6], 40];
  while (IPV6_EXTENSIONS.includes(protocol ?? -1)) {
    [protocol, at] = [ip[at], at + 8 * (1 + (ip[at + 1] ?? 0))];
  }
  return { protocol, bytes: ip.subarray(at, 40 + wordAt(ip, 4)) };
}

function sctpIn(packet: Packet): Buffer | undefined {
  if (packet.linkType === LINK_TYPE_SCTP) return packet.bytes;
  const ip = ipIn(packet);
  const { protocol, bytes } = (ip && transportIn(ip)) ?? {};
  if (protocol === IpProtocol.sctp || bytes === undefined) return bytes;
  const isTunnel = [wordAt(bytes, 0), wordAt(bytes, 2)].includes(SCTP_UDP_PORT);
  return protocol === IpProtocol.udp && isTunnel ? bytes.subarray(8) : undefined;
}

export function* s1apChunksOf(packet: Packet): Generator<S1apChunk, void> {
  const sctp = sctpIn(packet);
  if (sctp === undefined) return;
  const isToMme = wordAt(sctp, 2) === S1_PORT;
  for (let at = 12; at + DATA.headerBytes <= sctp.length;) {
    const [flags = 0, length] = [sctp[at + 1], wordAt(sctp, at + 2)];
    if (length < 4) return;
    // Some stacks leave the payload protocol out, or send it in the host's byte order.
    const isS1ap = sctp.readUInt32BE(at + 12) === S1AP_PAYLOAD || isToMme;
    if (sctp[at] === DATA.type && isS1ap && flags & DATA.begins) {
      yield {
        id: `${sctp.toString("hex", 0, 8)}/${sctp.readUInt32BE(at + 4)}`,
        bytes: sctp.subarray(at + DATA.headerBytes, at + length),
        isWhole: (flags & DATA.ends) !== 0 && at + length <= sctp.length,
      };
    }
    at += 4 * Math.ceil(length / 4);
  }
}
