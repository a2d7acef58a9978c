import { NOT_UNDERSTOOD } from "../binary/reader.js";
import { joined, type Part, without } from "../binary/table.js";
import { expected, type Option, options } from "./formats.js";

export type Direction = "uplink" | "downlink";

export const Protocol = { esm: 2, emm: 7 } as const;

export interface MessageTable<Body> {
  readonly protocol: number;
  readonly type: number;
  /** The whole message, from its first octet. */
  readonly layout: Part<Body>;
}

type Rows<Body> = readonly Part<NoInfer<Body>>[];
type Options<Body> = readonly Option<NoInfer<Body>>[];

export function emm<Body>(
  type: number,
  mandatory: Rows<Body> = [],
  optional: Options<Body> = [],
): MessageTable<Body> {
  const header = expected((Protocol.emm << 8) | type, 16);
  return { protocol: Protocol.emm, type, layout: joined(header, ...mandatory, options(optional)) };
}

export function esm<Body>(
  type: number,
  [bearerId, pti]: readonly [Part<NoInfer<Body>>, Part<NoInfer<Body>>],
  mandatory: Rows<Body> = [],
  optional: Options<Body> = [],
): MessageTable<Body> {
  const header = [bearerId, expected(Protocol.esm, 4), pti, expected(type, 8, NOT_UNDERSTOOD)];
  return {
    protocol: Protocol.esm,
    type,
    layout: joined(...header, ...mandatory, options(optional)),
  };
}

/** The message has no place for these fields of its body. */
export function refusing<Body>(
  keys: readonly (keyof NoInfer<Body> & string)[],
  table: MessageTable<NoInfer<Body>>,
): MessageTable<Body> {
  return { ...table, layout: without(keys, table.layout) };
}
