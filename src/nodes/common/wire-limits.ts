import type { Log } from "../../kernel/node.js";
import { EncodingError, type Codec } from "../../protocol/messages/codec.js";
import type { Extension } from "../../protocol/messages/common.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { schemeErrorSaying } from "../hooks/scheme-error.js";

const NOTHING = new Uint8Array(0);

function guarded<Bodies>(codec: Codec<Bodies>, node: string, log: Log): Codec<Bodies> {
  const reported = new Set<keyof Bodies>();
  return {
    decode: (bytes) => codec.decode(bytes),
    encode(kind, body) {
      try {
        return codec.encode(kind, body);
      } catch (error) {
        if (!(error instanceof EncodingError)) throw error;
        const [extension] = (body as { extensions?: readonly Extension[] }).extensions ?? [];
        if (extension !== undefined) {
          throw schemeErrorSaying(
            `scheme ${extension.scheme} on ${node}: the 3GPP wire has no room for a scheme's own ` +
              `field in ${String(kind)}; use network.wire: protobuf, or send() a message beside it`,
          );
        }
        if (!reported.has(kind)) log.warn("a message cannot be encoded", { why: error.message });
        reported.add(kind);
        return NOTHING;
      }
    },
  };
}

/**
 * For a wire that is narrower than the model. A scheme's own field ends the run with that scheme's
 * name. Any other value that does not fit came from a peer over protobuf, which checks no ranges:
 * the message goes out empty, and its receiver counts it as malformed.
 */
export function withinLimits(wire: Wire, node: string, log: Log): Wire {
  return {
    ...wire,
    s1: guarded(wire.s1, node, log),
    uplinkNas: guarded(wire.uplinkNas, node, log),
    downlinkNas: guarded(wire.downlinkNas, node, log),
  };
}
