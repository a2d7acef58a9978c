import type { NodeSettings, Role } from "../../nodes/node-settings.js";
import type { LinkPlan, VariantPlan } from "../../scenario/plan.js";
import { markCutShort } from "./merge-captures.js";
import { type CaptureOutcome, PcapWriter } from "./pcap-file.js";
import { SctpFlow } from "./sctp-flow.js";
import { isSchemeMessage } from "../../protocol/wires.js";
import { decodeFrame } from "../../protocol/shield-frames.js";

/** Every protobuf message is from and to this UDP port, which Wireshark is told to decode. */
export const CAPTURE_PORT = 50_000;

/** The nth node of a role is 10.SUBNET.0.n. */
const SUBNETS: Readonly<Record<Role, number>> = {
  swarm: 1,
  enb: 2,
  mme: 3,
  "app-server": 4,
  control: 5,
  shield: 6,
  hss: 7,
  gateway: 8,
};

const IP_BYTES = 20;
const UDP_BYTES = 8;
const IpProtocol = { udp: 17, sctp: 132 } as const;

export interface CaptureOptions {
  readonly file: string;
  /** All nodes of the plan, so that every process gives each the same address. */
  readonly nodes: readonly Pick<NodeSettings, "name" | "role">[];
  /** The links that carry S1AP. */
  readonly s1apLinks?: readonly Pick<LinkPlan, "from" | "to">[];
  readonly bytesMax?: number;
}

/** Writes each message as a packet of its own, whatever really carried it: S1AP as SCTP, the rest as UDP. */
export class Capture {
  private readonly file: string;
  private readonly addresses = new Map<string, number>();
  private readonly headers = Buffer.alloc(IP_BYTES + UDP_BYTES);
  private readonly ipHeader = this.headers.subarray(0, IP_BYTES);
  /** By sender and receiver. A flow is made by its first message. */
  private readonly s1apFlows = new Map<string, SctpFlow | undefined>();
  private readonly writer: PcapWriter;

  constructor({ file, nodes, s1apLinks = [], bytesMax }: CaptureOptions) {
    const counts = new Map<Role, number>();
    for (const { name, role } of nodes) {
      const ordinal = (counts.get(role) ?? 0) + 1;
      counts.set(role, ordinal);
      this.addresses.set(name, (10 << 24) + (SUBNETS[role] << 16) + ordinal);
    }
    for (const { from, to } of s1apLinks) {
      this.s1apFlows.set(`${from} ${to}`, undefined).set(`${to} ${from}`, undefined);
    }
    this.headers[0] = 0x45; // IPv4 with no options
    this.headers[8] = 64; // Time to live
    this.headers.writeUInt16BE(CAPTURE_PORT, IP_BYTES);
    this.headers.writeUInt16BE(CAPTURE_PORT, IP_BYTES + 2);
    this.file = file;
    this.writer = new PcapWriter(file, bytesMax);
  }

  /** `timeMs` counts from 1970 or from the start of the run. A time below 0 is written as 0. */
  write(timeMs: number, sender: string, receiver: string, bytes: Uint8Array): void {
    const timeUs = Math.max(0, Math.round(timeMs * 1000));
    // A shield's associations to its MME share one link here, with no frames.
    const [from = "", to = ""] = [sender, receiver].map((peer) => peer.split("/")[0]);
    const frame = decodeFrame(bytes);
    if (frame !== undefined && frame.type !== "message") return;
    const message = frame?.message ?? bytes;
    const route = `${from} ${to}`;
    if (this.s1apFlows.has(route) && !isSchemeMessage(message)) {
      const flow = this.s1apFlows.get(route) ?? new SctpFlow(`${route} ${timeUs}`);
      this.s1apFlows.set(route, flow);
      const packet = flow.packetOf(message);
      this.fillIpHeader(IpProtocol.sctp, from, to, packet.length);
      this.writer.write(timeUs, this.ipHeader, packet);
    } else {
      this.fillIpHeader(IpProtocol.udp, from, to, UDP_BYTES + message.length);
      this.headers.writeUInt16BE(UDP_BYTES + message.length, IP_BYTES + 4);
      this.writer.write(timeUs, this.headers, message);
    }
  }

  /** Up to 64 KiB wait in memory. A process that writes a part to be merged calls this now and then. */
  flush(): void {
    this.writer.flush();
    if (this.writer.cutShort !== undefined) markCutShort(this.file);
  }

  close(): CaptureOutcome {
    return this.writer.close();
  }

  private fillIpHeader(protocol: number, from: string, to: string, payloadBytes: number): void {
    const { ipHeader } = this;
    ipHeader.writeUInt16BE(IP_BYTES + payloadBytes, 2);
    ipHeader[9] = protocol;
    ipHeader.writeUInt32BE(this.addresses.get(from) ?? 0, 12);
    ipHeader.writeUInt32BE(this.addresses.get(to) ?? 0, 16);
    writeIpChecksum(ipHeader);
  }
}

export function captureOf({ nodes, links, network }: VariantPlan, file: string): Capture {
  const s1apLinks =
    network.wire === "3gpp" ? links.filter(({ kind }) => kind === "s1" || kind === "shield") : [];
  const external = network.mmes.flatMap(({ name, address }) =>
    address ? { name, role: "mme" as const } : [],
  );
  return new Capture({ file, nodes: [...nodes, ...external], s1apLinks });
}

function writeIpChecksum(header: Buffer): void {
  header.writeUInt16BE(0, 10);
  let sum = 0;
  for (let offset = 0; offset < IP_BYTES; offset += 2) sum += header.readUInt16BE(offset);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  header.writeUInt16BE(sum ^ 0xffff, 10);
}
