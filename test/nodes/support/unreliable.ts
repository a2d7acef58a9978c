import fc from "fast-check";
import type { Random } from "../../../src/kernel/random.js";
import type { Message, Tap } from "../../support/network.js";

export interface Mischief {
  readonly loss: number;
  readonly repeats: number;
  readonly delays: number;
  readonly delayMsMax: number;
}

const share = fc.constantFrom(0, 0.02, 0.1, 0.25);
export const mischief: fc.Arbitrary<Mischief> = fc.record({
  loss: share,
  repeats: share,
  delays: share,
  delayMsMax: fc.constantFrom(5, 300, 8_000),
});

/** Loses, repeats and reorders the messages that `affects` picks. */
export function unreliable(
  random: Random,
  { loss, repeats, delays, delayMsMax }: Mischief,
  affects: (message: Message) => boolean = () => true,
): Tap {
  const late = () => ({ delayMs: random.between(0, delayMsMax) });
  return (message) => {
    if (!affects(message)) return undefined;
    if (random.chance(loss)) return "drop";
    if (random.chance(repeats)) return [{}, late()];
    return random.chance(delays) ? late() : undefined;
  };
}

/** `PROPERTY_RUNS=2000 npx vitest run FILE` searches longer than the suite does. */
export function propertyRuns(usual: number): fc.Parameters<unknown> {
  return { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? usual), endOnFailure: true };
}
