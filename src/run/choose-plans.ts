import { closest } from "fastest-levenshtein";
import { InputError } from "../kernel/input-error.js";
import type { GroupSettings } from "../nodes/settings.js";
import type { VariantPlan } from "../scenario/plan.js";
import type { Scenario } from "../scenario/scenario.js";
import { hasExternalMme } from "../nodes/settings.js";

interface Wishes {
  readonly variants?: readonly string[];
  readonly virtual?: boolean;
  readonly traceImsi?: string;
  readonly restartMme?: string;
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

function checkExternal(plans: readonly VariantPlan[], { virtual, restartMme }: Wishes): void {
  const external = plans.filter(({ network }) => hasExternalMme(network));
  if (virtual && external[0] !== undefined) {
    throw new InputError(
      `--virtual: the variant ${external[0].variant} has an mme.address, and an external MME ` +
        "lives in real time. Run without --virtual, or try stormbed's own MME in its place with " +
        "--set mme.address=false.",
    );
  }
  if (restartMme?.trim() === "") throw new InputError("--restart-mme is empty. Give it a command.");
  if (restartMme !== undefined && external.length === 0) {
    throw new InputError(
      "--restart-mme is for an external MME, and no variant to run has an mme.address. Leave it out.",
    );
  }
  const restarting = external.find(({ faults, network }) =>
    faults.some((fault) => network.mmes.some(({ name }) => "node" in fault && fault.node === name)),
  );
  if (restarting !== undefined && restartMme === undefined) {
    throw new InputError(
      `the variant ${restarting.variant} restarts an external MME, which takes a command. ` +
        "Add it, as in --restart-mme 'ssh core sudo systemctl restart open5gs-mmed'.",
    );
  }
}

/** The named variants, or by default all, in the scenario's order. */
export function chooseVariants(scenario: Scenario, named?: readonly string[]): VariantPlan[] {
  const names = scenario.variants.map(({ variant }) => variant);
  const wanted = named?.length ? named : names;
  for (const name of wanted) {
    if (names.includes(name)) continue;
    throw new InputError(
      `--variant: ${scenario.name} has no variant "${name}". ` +
        `Did you mean "${closest(name, names)}"? It has ${names.join(", ")}.`,
    );
  }
  return scenario.variants.filter(({ variant }) => wanted.includes(variant));
}

/** The variants to run. Refuses at once what would fail later. */
export function choosePlans(scenario: Scenario, wishes: Wishes): readonly VariantPlan[] {
  const plans = chooseVariants(scenario, wishes.variants);
  if (wishes.traceImsi !== undefined) checkTrace(plans, wishes.traceImsi);
  checkExternal(plans, wishes);
  const liveOnly = plans.flatMap((plan) => plan.thresholds).find(({ path }) => path[0] === "nodes");
  if (wishes.virtual && liveOnly !== undefined) {
    throw new InputError(
      `the threshold "${liveOnly.rule}" is about a process, and a virtual run has none. ` +
        "Run without --virtual, or remove the threshold.",
    );
  }
  return plans;
}
