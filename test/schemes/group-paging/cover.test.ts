import fc from "fast-check";
import { expect, it } from "vitest";
import { MEMBERS_MAX } from "../../../src/schemes/group-paging/address.js";
import { cover } from "../../../src/schemes/group-paging/cover.js";

it.each(["range", "prefix"] as const)(
  "covers by %s all who are wanted, once, and nobody else",
  (addressing) => {
    const states = fc.array(fc.constantFrom("wanted", "wanted", "wanted", "unissued", "other"), {
      maxLength: 70,
      size: "max",
    });
    const property = fc.property(states, (group) => {
      const where = (holds: (state: string) => boolean) =>
        group.flatMap((state, at) => (holds(state) ? at : []));
      const issued = where((state) => state !== "unissued");
      const wanted = where((state) => state === "wanted");
      const neighbourOf = (member: number, step: 1 | -1) =>
        issued[issued.indexOf(member) + step] ?? (step === 1 ? MEMBERS_MAX : -1);
      const pieces = cover(Uint32Array.from(wanted), { neighbourOf }, addressing);
      const named = pieces.map(({ first, end }) =>
        issued.filter((member) => member >= first && member < end),
      );
      expect(named.flat()).toEqual(wanted);
      expect(pieces.map(({ members }) => [...members])).toEqual(named);
      if (addressing === "prefix")
        for (const { first, end } of pieces) expect(first % (end - first)).toBe(0);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  },
);
