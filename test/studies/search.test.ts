import fc from "fast-check";
import { expect, test } from "vitest";
import {
  bracketOf,
  LimitSearch,
  PROBES_MAX,
  type SearchSpace,
} from "../../src/studies/capacity/search.js";

async function search(
  holds: (value: number) => boolean,
  changes: Partial<SearchSpace> = {},
  accepts: (value: number) => boolean = () => true,
) {
  const space = {
    min: 1,
    start: 100,
    max: 100_000,
    seek: "largest",
    precision: 0,
    ...changes,
  } as const;
  const limitSearch = new LimitSearch(space, {
    accepts: async (value) => accepts(value),
    holds: async (value) => holds(value),
  });
  await limitSearch.run();
  return {
    ...bracketOf(limitSearch.findings, space.seek),
    tried: [...limitSearch.findings.keys()],
  };
}

test("any monotonic limit is found exactly, from any start and in both directions", async () => {
  const inside = fc.integer({ min: 2, max: 99_999 });
  await fc.assert(
    fc.asyncProperty(inside, inside, async (limit, start) => {
      const up = await search((value) => value <= limit, { start });
      expect(up).toMatchObject({ limit, beyond: limit + 1, gaps: [] });
      const down = await search((value) => value >= limit, { start, seek: "smallest" });
      expect(down).toMatchObject({ limit, beyond: limit - 1, gaps: [] });
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("a precision of 1% brackets the limit that closely", async () => {
  const { limit = 0, beyond = 0 } = await search((value) => value <= 12_345, { precision: 0.01 });
  expect(limit).toBeLessThanOrEqual(12_345);
  expect(beyond).toBeGreaterThan(12_345);
  expect(beyond / limit).toBeLessThanOrEqual(1.01);
});

test("values that hold beyond a dip are found, and the dip is reported", async () => {
  const { limit, gaps } = await search((value) => value <= 150 || (value >= 250 && value <= 500));
  expect(limit).toBe(500);
  expect(gaps).toContain(151);
});

test("where only larger values hold, the smaller ones are reported as failing", async () => {
  const found = await search((value) => value >= 300);
  expect(found).toMatchObject({ limit: 100_000, beyond: undefined });
  expect(found.gaps).toContain(100);
});

test("the search goes up to the last value that the scenario accepts", async () => {
  const found = await search(
    () => true,
    {},
    (value) => value <= 777,
  );
  expect(found).toMatchObject({ limit: 777, beyond: undefined, gaps: [] });
});

test("whatever the findings, it ends within its bound and inside its range", async () => {
  await fc.assert(
    fc.asyncProperty(fc.func(fc.boolean()), async (holds) => {
      const { limit, tried } = await search(holds, { min: 0 });
      expect(tried.length).toBeLessThanOrEqual(PROBES_MAX);
      expect(tried.every((value) => value >= 0 && value <= 100_000)).toBe(true);
      expect(limit).toBe(tried.filter((value) => holds(value)).sort((a, b) => b - a)[0]);
    }),
    { seed: 1, numRuns: 200 },
  );
});
