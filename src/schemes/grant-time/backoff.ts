import type { Random } from "../api.js";

export const BACKOFF_RULES = [
  "heuristic",
  "binary",
  "bounded-binary",
  "fibonacci",
  "bounded-fibonacci",
  "random",
] as const;
export type BackoffRule = (typeof BACKOFF_RULES)[number];

/** How many steps a device waits after its n-th reject at a time point, from n = 1. */
export type BackoffLength = (rejects: number) => number;

// Place 0 of each series is the reject between points, which always waits for the next one.
const binary = (place: number): number => 2 ** place;

function fibonacci(place: number): number {
  let [length, next] = [1, 1];
  for (let at = 0; at < place; at++) [length, next] = [next, length + next];
  return length;
}

/** A length that would exceed the bound starts the series again. */
function bounded(series: BackoffLength, bound: number): BackoffLength {
  let places = 1;
  while (series(places) <= bound) places++;
  return (rejects) => series(rejects % places);
}

export function backoffLengthOf(rule: BackoffRule, bound: number, random: Random): BackoffLength {
  switch (rule) {
    case "heuristic":
      return () => 1;
    case "binary":
      return binary;
    case "bounded-binary":
      return bounded(binary, bound);
    case "fibonacci":
      return fibonacci;
    case "bounded-fibonacci":
      return bounded(fibonacci, bound);
    case "random":
      return () => 1 + random.below(bound);
  }
}
