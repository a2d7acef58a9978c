// The pieces that the S1AP and NAS tables are made of. A `Type` is one value on the wire. A `Part`
// ties types to the fields of a message's body. Each can write, read and describe itself.
import type { Reader } from "./reader.js";
import type { Writer } from "./writer.js";

/** The values that a table can carry. The property tests draw from it. */
export type Shape =
  | { readonly is: "integer" | "octets"; readonly min: number; readonly max: number }
  | { readonly is: "listed"; readonly values: readonly unknown[] }
  | { readonly is: "text"; readonly pattern: RegExp }
  | { readonly is: "list"; readonly item: Shape; readonly min: number; readonly max: number }
  // These describe objects.
  | { readonly is: "field"; readonly key: string; readonly value: Shape }
  | { readonly is: "all" | "either"; readonly parts: readonly Shape[] };

export const NO_FIELDS: Shape = { is: "all", parts: [] };

/** A body while it is being read. */
export type Fields = Record<string, unknown>;

export interface Type<Value> {
  readonly shape: Shape;
  /** `field` names the value in an error. */
  readonly write: (writer: Writer, value: Value, field: string) => void;
  readonly read: (reader: Reader) => Value;
}

export interface Part<Body> {
  readonly shape: Shape;
  /** Whether to write an optional part. A mandatory part has none. */
  readonly isIn: ((body: Body) => boolean) | undefined;
  readonly write: (writer: Writer, body: Body) => void;
  readonly read: (reader: Reader, into: Fields) => void;
}

export type With<Key extends string, Value> = Readonly<Partial<Record<Key, Value>>>;

/** Gives every part the same hidden class, which keeps the loops over them fast. */
export function part<Body>({
  shape = NO_FIELDS,
  isIn,
  write,
  read,
}: Partial<Part<Body>> & Pick<Part<Body>, "write" | "read">): Part<Body> {
  return { shape, isIn, write, read };
}

export function allOf(parts: readonly { readonly shape: Shape }[]): Shape {
  return { is: "all", parts: parts.map(({ shape }) => shape) };
}

export function eitherOf(parts: readonly { readonly shape: Shape }[]): Shape {
  return { is: "either", parts: parts.map(({ shape }) => shape) };
}

export function field<Key extends string, Value>(
  key: Key,
  { shape, write, read }: Type<Value>,
): Part<With<Key, Value>> {
  return part({
    shape: { is: "field", key, value: shape },
    write(writer, body) {
      const value = body[key];
      if (value === undefined) writer.refuse(key, "is missing");
      else write(writer, value, key);
    },
    read(reader, into) {
      into[key] = read(reader);
    },
  });
}

/** A part that is written only if `isIn`. */
export function when<Body>(isIn: (body: Body) => boolean, inner: Part<Body>): Part<Body> {
  return part({ ...inner, isIn, shape: { is: "either", parts: [NO_FIELDS, inner.shape] } });
}

function isSet(value: unknown): boolean {
  return value !== undefined && value !== false && !(Array.isArray(value) && value.length === 0);
}

export function optional<Key extends string, Value>(
  key: Key,
  type: Type<Value>,
): Part<With<Key, Value>> {
  return when((body) => isSet(body[key]), field(key, type));
}

/** `count` bits that are `on` if the flag is set, and `off` if not. Reading looks at `mask`. */
export function flag<Key extends string>(
  key: Key,
  count: number,
  { on = 1, off = 0, mask = on }: { on?: number; off?: number; mask?: number } = {},
): Part<With<Key, boolean>> {
  const set: Shape = { is: "field", key, value: { is: "listed", values: [true] } };
  return part({
    shape: { is: "either", parts: [NO_FIELDS, set] },
    write: (writer, body) => writer.bits(body[key] === true ? on : off, count),
    read(reader, into) {
      if ((reader.bits(count) & mask) === on) into[key] = true;
    },
  });
}

/** What the standard demands and the model lacks. Whatever is read in its place is dropped. */
export function fixed<Value>({ write, read }: Type<Value>, value: Value): Part<unknown> {
  return part({ write: (writer) => write(writer, value, "a fixed value"), read });
}

/** Parts one after another, with nothing between them. */
export function joined<Body>(...parts: readonly Part<Body>[]): Part<Body> {
  return part({
    shape: allOf(parts),
    write(writer, body) {
      for (const each of parts) each.write(writer, body);
    },
    read(reader, into) {
      for (const each of parts) each.read(reader, into);
    },
  });
}

/** Refuses a body that has one of `keys`, which the wire has no place for. */
export function without<Body>(
  keys: readonly (keyof Body & string)[],
  inner: Part<Body>,
): Part<Body> {
  return part({
    ...inner,
    write(writer, body) {
      for (const key of keys) {
        if (isSet(body[key])) writer.refuse(key, "cannot be carried on the 3GPP wire");
      }
      inner.write(writer, body);
    },
  });
}

/** The index of the one of `keys` that the body has, or -1. It may not have two. */
export function indexOfOnly<Body>(
  writer: Writer,
  body: Body,
  keys: readonly (keyof Body & string)[],
): number {
  let found = -1;
  for (let index = 0; index < keys.length; index++) {
    if (body[keys[index] as keyof Body] === undefined) continue;
    if (found >= 0) writer.refuse(keys.join(", "), "exclude each other");
    found = index;
  }
  return found;
}

/** An object of its own, made of a part's fields. */
export function record<Value>({ shape, write, read }: Part<Value>): Type<Value> {
  return {
    shape,
    write,
    read(reader) {
      const fields: Fields = {};
      read(reader, fields);
      return fields as Value;
    },
  };
}

/** A number in `count` bits, at most 24, that are not aligned. */
export function bits(count: number): Type<number> {
  const max = 2 ** count - 1;
  return {
    shape: { is: "integer", min: 0, max },
    write(writer, value, name) {
      writer.checkInteger(name, value, 0, max);
      writer.bits(value, count);
    },
    read: (reader) => reader.bits(count),
  };
}

/** A number in `count` aligned octets, at most 4. */
export function uint(count: number): Type<number> {
  const max = 256 ** count - 1;
  return {
    shape: { is: "integer", min: 0, max },
    write(writer, value, name) {
      writer.checkInteger(name, value, 0, max);
      writer.uint(value, count);
    },
    read: (reader) => reader.uint(count),
  };
}

/** Exactly `count` aligned octets. */
export function octets(count: number): Type<Uint8Array> {
  return {
    shape: { is: "octets", min: count, max: count },
    write(writer, value, name) {
      writer.checkSize(name, value.length, count, count, "octets");
      writer.octets(value);
    },
    read: (reader) => reader.view(count),
  };
}

/** The last thing before an end that a length has set. It is written as given, and not read. */
export function fixedOctets(value: Uint8Array): Part<unknown> {
  return part({ write: (writer) => writer.octets(value), read: () => undefined });
}
