import type { Codec } from "./codec.js";
import type { NasBodies } from "./nas.js";
import type { RadioBodies } from "./radio.js";
import type { S1Bodies } from "./s1.js";
import type { S10Bodies } from "./s10.js";
import type { ServiceBodies } from "./service.js";
import type { X2Bodies } from "./x2.js";

export const WIRE_NAMES = ["protobuf", "3gpp"] as const;
export type WireName = (typeof WIRE_NAMES)[number];

/** The codec of each kind of link, and of NAS in each direction. A node is handed one. */
export interface Wire {
  readonly radio: Codec<RadioBodies>;
  readonly s1: Codec<S1Bodies>;
  readonly hasS1Handover: boolean;
  readonly x2: Codec<X2Bodies>;
  readonly s10: Codec<S10Bodies>;
  readonly service: Codec<ServiceBodies>;
  readonly uplinkNas: Codec<NasBodies>;
  readonly downlinkNas: Codec<NasBodies>;
}
