import type fc from "fast-check";
import type { Codec } from "../../../src/protocol/messages/codec.js";
import { nasCodec } from "../../../src/protocol/nas/codec.js";
import { s1apCodec } from "../../../src/protocol/s1ap/codec.js";
import { nasArbitraries, s1apArbitraries } from "./arbitraries.js";

type AnyCodec = Codec<Record<string, object>>;

export interface Wire {
  readonly name: "s1ap" | "uplink" | "downlink";
  readonly codec: AnyCodec;
  /** Encodes this codec's answers. */
  readonly back: AnyCodec;
  readonly kinds: readonly (readonly [string, fc.Arbitrary<object>])[];
}

const wire = (name: Wire["name"], codec: unknown, back: unknown, arbitraries: object): Wire => ({
  name,
  codec: codec as AnyCodec,
  back: back as AnyCodec,
  kinds: Object.entries(arbitraries),
});

/** The three 3GPP codecs, for tests that treat all kinds of message alike. */
export const WIRES = [
  wire("s1ap", s1apCodec(), s1apCodec(), s1apArbitraries),
  wire("uplink", nasCodec("uplink"), nasCodec("downlink"), nasArbitraries.uplink),
  wire("downlink", nasCodec("downlink"), nasCodec("uplink"), nasArbitraries.downlink),
] as const;

export const hexOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex");
export const bytesOf = (hex: string): Uint8Array =>
  Uint8Array.from(Buffer.from(hex.replaceAll(" ", ""), "hex"));
