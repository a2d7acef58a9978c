import assert from "node:assert";
import fc from "fast-check";
import { describe, it } from "vitest";
import { protobufWire } from "../../src/protocol/protobuf/codec.js";
import { WIRES } from "./support/wires.js";

describe.each(WIRES)("the $name codec", ({ codec, kinds }) => {
  it.each(kinds)("reads back any %s", (kind, bodies) => {
    fc.assert(
      fc.property(bodies, (body) => {
        assert.deepStrictEqual(codec.decode(codec.encode(kind, body)), { kind, body });
      }),
      { seed: 36_413, numRuns: Number(process.env.PROPERTY_RUNS ?? 40) },
    );
  });
});

/** An absent flag is the same as false, and an absent list the same as an empty one. */
function meaningOf(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (Array.isArray(value)) return value.map(meaningOf);
  if (typeof value !== "object" || value === null) return value;
  const isAbsent = (field: unknown) =>
    field === undefined || field === false || (Array.isArray(field) && field.length === 0);
  const fields: [string, unknown][] = [];
  // A decoded message has the defaults of its absent fields on its prototype.
  for (const key in value) fields.push([key, value[key]]);
  return Object.fromEntries(
    fields
      .filter(([, field]) => !isAbsent(field) && typeof field !== "function")
      .map(([key, field]) => [key, meaningOf(field)]),
  );
}

describe.each(WIRES)("protobuf, for what the $name codec carries", ({ name, kinds }) => {
  const codec = /S1AP/i.test(name) ? protobufWire.s1 : protobufWire.uplinkNas;
  it.each(kinds)("reads back any %s", (kind, bodies) => {
    fc.assert(
      fc.property(bodies, (body) => {
        const decoded = codec.decode(codec.encode(kind, body));
        assert.deepStrictEqual([decoded.kind, meaningOf(decoded.body)], [kind, meaningOf(body)]);
      }),
      { seed: 36_413, numRuns: Number(process.env.PROPERTY_RUNS ?? 40) },
    );
  });
});
