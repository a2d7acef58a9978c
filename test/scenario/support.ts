import { expect } from "vitest";
import { InputError } from "../../src/kernel/input-error.js";
import type { Arrival } from "../../src/nodes/settings.js";
import { parseScenario, type ParseOptions } from "../../src/scenario/load.js";
import type { VariantPlan } from "../../src/scenario/plan.js";

/** Two lines, so that what a test adds starts on line 3. */
export const MINIMAL = "duration: 10s\ndevices: { phones: { count: 10 } }\n";

export async function planOf(yaml: string, options?: ParseOptions): Promise<VariantPlan> {
  return (await parseScenario(yaml, options)).variants[0]!;
}

/** The message with which the scenario is refused. */
export async function refusalOf(yaml: string, options?: ParseOptions): Promise<string> {
  const outcome = await parseScenario(yaml, options).catch((error: unknown) => error);
  expect(outcome).toBeInstanceOf(InputError);
  return (outcome as InputError).message;
}

/** Those of the plan's first traffic entry. */
export function arrivalsOf(plan: VariantPlan, countMax = Infinity): Arrival[] {
  const arrivals: Arrival[] = [];
  const iterator = plan.traffic[0]!.arrivals();
  for (
    let next = iterator.next();
    !next.done && arrivals.length < countMax;
    next = iterator.next()
  ) {
    arrivals.push(next.value);
  }
  return arrivals;
}
