import fc from "fast-check";
import type { SubscriberRecord } from "../../../src/protocol/subscribers.js";

export const bytes = (text: string): Buffer => Buffer.from(text, "hex");
export const hex = (octets: Uint8Array): string => Buffer.from(octets).toString("hex");
export const anyOctets = (length: number) =>
  fc.uint8Array({ minLength: length, maxLength: length });
export const seeded = { seed: 1, numRuns: 100 };

/** Every copy of `octets` that differs from it in one bit. */
export function withOneBitFlipped(octets: Uint8Array): Uint8Array[] {
  return Array.from({ length: octets.length * 8 }, (_, bit) =>
    Uint8Array.from(octets, (octet, at) => (at === bit >> 3 ? octet ^ (1 << (bit & 7)) : octet)),
  );
}

/** Test set 1 of TS 35.207. */
export const subscriber: SubscriberRecord = {
  imsi: "001010000000001",
  k: bytes("465b5ce8b199b49faa5f0a2ee238a6bc"),
  opc: bytes("cd63cb71954a9f4e48a5994e37a02baf"),
  amf: 0xb9b9,
  sqn: 0,
};

/** What that set gives in PLMN 001/01. Computed with node:crypto, not published. */
export const KASME = "48579af8781c742d5120e6ed8ccac13193f38c53ab7aa69396f49ca6e1b0562d";
