import { closest } from "fastest-levenshtein";
import { InputError } from "../kernel/input-error.js";
import type { GroupSettings } from "../nodes/settings.js";
import type { VariantPlan } from "../scenario/plan.js";
import type { Scenario } from "../scenario/scenario.js";

interface Wishes {
  readonly variants?: readonly string[];
  readonly virtual?: boolean;
  readonly traceImsi?: string;
}

function holdsImsi({ subscribers, firstImsi, count }: GroupSettings, imsi: string): boolean {
  if (subscribers !== undefined)
    return subscribers.slice(0, count).some((one) => one.imsi === imsi);
  const offset = Number(imsi) - Number(firstImsi);
  return /^\d+$/.test(imsi) && imsi.length === firstImsi.length && offset >= 0 && offset < count;
}

function checkTrace(plans: readonly VariantPlan[], imsi: string): void {
  const groups = plans.flatMap((plan) => plan.network.groups);
  if (groups.some((group) => holdsImsi(group, imsi))) return;
  const firsts = groups.map(
    (group) => `${group.subscribers?.[0]?.imsi ?? group.firstImsi} (${group.name})`,
  );
  throw new InputError(
    `--trace: no device has the IMSI ${imsi}. The groups begin at ${[...new Set(firsts)].join(", ")}.`,
  );
}

/** The variants to run, in the scenario's order. Refuses at once what would fail later. */
export function choosePlans(scenario: Scenario, wishes: Wishes): readonly VariantPlan[] {
  const names = scenario.variants.map(({ variant }) => variant);
  const wanted = wishes.variants?.length ? wishes.variants : names;
  for (const name of wanted) {
    if (names.includes(name)) continue;
    throw new InputError(
      `--variant: ${scenario.name} has no variant "${name}". ` +
        `Did you mean "${closest(name, names)}"? It has ${names.join(", ")}.`,
    );
  }
  const plans = scenario.variants.filter(({ variant }) => wanted.includes(variant));
  if (wishes.traceImsi !== undefined) checkTrace(plans, wishes.traceImsi);
  const liveOnly = plans.flatMap((plan) => plan.thresholds).find(({ path }) => path[0] === "nodes");
  if (wishes.virtual && liveOnly !== undefined) {
    throw new InputError(
      `the threshold "${liveOnly.rule}" is about a process, and a virtual run has none. ` +
        "Run without --virtual, or remove the threshold.",
    );
  }
  return plans;
}
