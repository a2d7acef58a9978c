import type { Random } from "../../kernel/random.js";

/**
 * Independent values from 0 to 1, yet in order and with nothing stored: each step draws the least
 * of those that remain.
 */
export function* sortedUniform(count: number, random: Random): Generator<number, void> {
  let logRemaining = 0;
  for (let left = count; left > 0; left--) {
    logRemaining -= random.exponential(1) / left;
    yield -Math.expm1(logRemaining);
  }
}
