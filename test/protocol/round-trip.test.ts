import assert from "node:assert";
import fc from "fast-check";
import { describe, it } from "vitest";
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
