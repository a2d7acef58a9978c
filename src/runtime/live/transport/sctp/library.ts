// The only file that loads `sctp`. It has no types, so these cover what is used of version 1.0.0.
import { createRequire } from "node:module";

export interface PacketHeader {
  readonly src_port: number;
  readonly dst_port: number;
  readonly v_tag: number;
}

export interface Packet extends PacketHeader {
  readonly chunks: readonly Buffer[];
}

export interface DataChunk {
  readonly chunkType: "data";
  readonly flags: Readonly<Record<"B" | "E" | "U", number>>;
  readonly tsn: number;
  readonly stream_id: number;
  readonly ssn: number;
  readonly user_data: Buffer;
}

export interface SackChunk {
  readonly c_tsn_ack: number;
  readonly a_rwnd: number;
  readonly sack_info?: {
    /** Received ranges, as offsets from `c_tsn_ack`. */
    readonly gap_blocks: { readonly start: number; readonly finish: number }[];
  };
}

interface SerialNumber {
  readonly number: number;
  delta(other: SerialNumber): number;
}

export interface Reassembly {
  readonly initial_tsn: number;
  /** Everything up to here has been handed over. */
  readonly peer_min_tsn: SerialNumber;
  readonly peer_ssn: number[];
  readonly have_gaps?: boolean;
  init(options: { initial_tsn: number }): void;
  /** False for a duplicate. */
  process(chunk: DataChunk): boolean;
  sackInfo(): SackChunk;
  on(event: "data", listener: (message: Buffer) => void): void;
}

export interface Association {
  readonly state: string;
  readonly my_tag: number;
  readonly peer_tag: number;
  readonly peer_rwnd: number;
  readonly my_next_tsn: SerialNumber;
  readonly reassembly: Reassembly;
}

export interface Endpoint {
  transport: {
    sendPacket(from: unknown, to: unknown, packet: Packet & { toBuffer(): Buffer }): void;
    unallocate(): void;
  };
  readonly associations: readonly Association[];
  onPacket(packet: Packet): void;
  ASSOCIATE(options: { remotePort: number }): Association;
  close(): void;
}

interface Sctp {
  readonly Chunk: {
    new (sack: Buffer): SackChunk;
    new (type: "sack", fields: SackChunk): { toBuffer(): Buffer };
  };
  readonly Reassembly: new (options: { rwnd: number }) => Reassembly;
}

const require = createRequire(import.meta.url);
export const sctp = require("sctp") as Sctp;
export const Endpoint = require("sctp/lib/endpoint.js") as new (options: {
  localPort: number;
  a_rwnd: number;
  /** Stay silent about packets of no association. */
  ootb: true;
}) => Endpoint;

/** How far `tsn` is ahead of `base`, on the circle of 32-bit numbers. */
export function tsnDistance(tsn: number, base: number): number {
  return (tsn - base) | 0;
}

// The package's own subtraction is wrong in one direction when the numbers wrap, which stalls
// reassembly for good. They start at random, so any run can meet the wrap.
const serialNumber = require("sctp/lib/serial.js") as { prototype: SerialNumber };
serialNumber.prototype.delta = function (this: SerialNumber, other) {
  return tsnDistance(this.number, other.number);
};
