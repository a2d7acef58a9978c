import type { NodeSettings, Role } from "../../nodes/node-settings.js";
import { type CaptureOutcome, PcapWriter } from "./pcap-file.js";

/** Every packet of a capture is from and to this UDP port, which Wireshark is told to decode. */
export const CAPTURE_PORT = 50_000;

/** The nth node of a role is 10.SUBNET.0.n. */
const SUBNETS: Readonly<Record<Role, number>> = {
  swarm: 1,
  enb: 2,
  mme: 3,
  "app-server": 4,
  control: 5,
};

const IP_BYTES = 20;
const UDP_BYTES = 8;

export interface CaptureOptions {
  readonly file: string;
  /** All nodes of the plan, so that every process gives each the same address. */
  readonly nodes: readonly Pick<NodeSettings, "name" | "role">[];
  readonly bytesMax?: number;
}

/** Writes each message as a UDP packet of its own, whatever really carried it. */
export class Capture {
  private readonly addresses = new Map<string, number>();
  private readonly headers = Buffer.alloc(IP_BYTES + UDP_BYTES);
  private readonly writer: PcapWriter;

  constructor({ file, nodes, bytesMax }: CaptureOptions) {
    const counts = new Map<Role, number>();
    for (const { name, role } of nodes) {
      const ordinal = (counts.get(role) ?? 0) + 1;
      counts.set(role, ordinal);
      this.addresses.set(name, (10 << 24) + (SUBNETS[role] << 16) + ordinal);
    }
    this.headers[0] = 0x45; // IPv4 with no options
    this.headers[8] = 64; // Time to live
    this.headers[9] = 17; // UDP
    this.headers.writeUInt16BE(CAPTURE_PORT, IP_BYTES);
    this.headers.writeUInt16BE(CAPTURE_PORT, IP_BYTES + 2);
    this.writer = new PcapWriter(file, bytesMax);
  }

  /** `timeMs` counts from 1970 or from the start of the run. A time below 0 is written as 0. */
  write(timeMs: number, from: string, to: string, message: Uint8Array): void {
    const { headers } = this;
    headers.writeUInt16BE(IP_BYTES + UDP_BYTES + message.length, 2);
    headers.writeUInt32BE(this.addresses.get(from) ?? 0, 12);
    headers.writeUInt32BE(this.addresses.get(to) ?? 0, 16);
    headers.writeUInt16BE(UDP_BYTES + message.length, IP_BYTES + 4);
    writeIpChecksum(headers);
    this.writer.write(Math.max(0, Math.round(timeMs * 1000)), headers, message);
  }

  /** Up to 64 KiB wait in memory. A process that may be killed calls this now and then. */
  flush(): void {
    this.writer.flush();
  }

  close(): CaptureOutcome {
    return this.writer.close();
  }
}

function writeIpChecksum(header: Buffer): void {
  header.writeUInt16BE(0, 10);
  let sum = 0;
  for (let offset = 0; offset < IP_BYTES; offset += 2) sum += header.readUInt16BE(offset);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  header.writeUInt16BE(sum ^ 0xffff, 10);
}
