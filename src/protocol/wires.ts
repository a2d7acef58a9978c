import type { Codec } from "./messages/codec.js";
import type { S1Bodies } from "./messages/s1.js";
import type { Wire, WireName } from "./messages/wire.js";
import { nasCodec } from "./nas/codec.js";
import { protobufWire } from "./protobuf/codec.js";
import { s1apCodec } from "./s1ap/codec.js";

/** The two octets that open a scheme's message. No S1AP message begins with them. */
const [SCHEME_FIRST, SCHEME_SECOND] = protobufWire.s1.encode("schemeMessage", {
  scheme: "",
  payload: new Uint8Array(0),
});

export function isSchemeMessage(bytes: Uint8Array): boolean {
  return bytes[0] === SCHEME_FIRST && bytes[1] === SCHEME_SECOND;
}

/** S1AP, with the schemes' own messages beside it. It refuses those of S1 handover. */
function s1Of3gpp(userPlaneAddress: Uint8Array | undefined): Codec<S1Bodies> {
  const s1ap = s1apCodec({ userPlaneAddress }) as unknown as Codec<S1Bodies>;
  const own = protobufWire.s1;
  return {
    encode: (kind, body) => (kind === "schemeMessage" ? own : s1ap).encode(kind, body),
    decode: (bytes) => (isSchemeMessage(bytes) ? own : s1ap).decode(bytes),
  };
}

/** `userPlaneAddress` is what the node's tunnels name on the 3GPP wire; loopback by default. */
export function wireNamed(name: WireName, userPlaneAddress?: Uint8Array): Wire {
  if (name === "protobuf") return protobufWire;
  return {
    ...protobufWire,
    s1: s1Of3gpp(userPlaneAddress),
    hasS1Handover: false,
    uplinkNas: nasCodec("uplink"),
    downlinkNas: nasCodec("downlink"),
  };
}
