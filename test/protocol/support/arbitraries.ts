// Draws the bodies of messages from the tables that encode and decode them.
import fc from "fast-check";
import type { Shape } from "../../../src/protocol/binary/table.js";
import type { NasBodies } from "../../../src/protocol/messages/nas.js";
import type { S1apBodies } from "../../../src/protocol/messages/s1.js";
import { NAS_TABLES } from "../../../src/protocol/nas/codec.js";
import { messageTables } from "../../../src/protocol/s1ap/messages.js";

export type Arbitraries<Bodies> = { readonly [Kind in keyof Bodies]: fc.Arbitrary<Bodies[Kind]> };

function arbitraryOf(shape: Shape): fc.Arbitrary<unknown> {
  switch (shape.is) {
    case "integer": {
      // As many small numbers as large ones, since the count of octets depends on the size.
      const { min, max } = shape;
      const tops = [0xff, 0xffff, 0xff_ffff].filter((top) => top > min && top < max);
      return fc.oneof(...[...tops, max].map((top) => fc.integer({ min, max: top })));
    }
    case "octets":
      // From a seed, as drawing each octet would take most of a test's time.
      return fc
        .tuple(fc.integer({ min: shape.min, max: shape.max }), fc.nat())
        .map(([length, seed]) =>
          Uint8Array.from({ length }, (_, at) => Math.imul(seed + at, 0x9e37_79b1) >>> 24),
        );
    case "listed":
      return fc.constantFrom(...shape.values);
    case "text":
      return fc.stringMatching(shape.pattern, { size: "max" });
    case "list":
      return fc.array(arbitraryOf(shape.item), { minLength: shape.min, maxLength: shape.max });
    case "field":
      return arbitraryOf(shape.value).map((value) => ({ [shape.key]: value }));
    case "all":
      return fc.tuple(...shape.parts.map(arbitraryOf)).map((parts) => Object.assign({}, ...parts));
    case "either":
      return fc.oneof(...shape.parts.map(arbitraryOf));
  }
}

function byKind<Table>(tables: Record<string, Table>, shapeOf: (table: Table) => Shape): unknown {
  const entries = Object.entries(tables);
  return Object.fromEntries(entries.map(([kind, table]) => [kind, arbitraryOf(shapeOf(table))]));
}

/** A drawn body is just what decoding gives back: what is absent has no key. */
export const s1apArbitraries = byKind(
  messageTables(new Uint8Array(4)),
  ({ ies }) => ies.shape,
) as Arbitraries<S1apBodies>;

/** Each direction has only the kinds that travel in it. */
export const nasArbitraries = {
  uplink: byKind(NAS_TABLES.uplink, ({ layout }) => layout.shape),
  downlink: byKind(NAS_TABLES.downlink, ({ layout }) => layout.shape),
} as Readonly<Record<"uplink" | "downlink", Partial<Arbitraries<NasBodies>>>>;
