// The scenario whose MME is measured: how a step loads that MME, or a model of it.
import { parse } from "yaml";
import { InputError } from "../../kernel/input-error.js";
import { type GroupSettings, hasExternalMme } from "../../nodes/settings.js";
import type { VariantPlan } from "../../scenario/plan.js";
import type { Scenario } from "../../scenario/scenario.js";
import { type Keys, keysOf, type Model } from "./model.js";
import { CALLERS, type Step } from "./steps.js";

const SIMS_MIN = 100;
/** No step has more devices than this, however many the scenario has. */
export const DEVICES_MAX = 2_000;

export const keysIn = (value: unknown): Keys => (value ?? {}) as Keys;

/** A variant as a whole scenario. `toYaml` puts each section either at the top or in the variant. */
export function sectionsOf(document: Keys, variant: string): Keys {
  return { ...document, ...keysIn(keysIn(document.variants)[variant]) };
}

export class Subject {
  readonly isExternal: boolean;
  /** For the load of one step. */
  readonly devicesMax: number;
  private readonly sections: Keys;
  private readonly group: GroupSettings | undefined;

  constructor(
    scenario: Scenario,
    readonly plan: VariantPlan,
  ) {
    const { groups, mmes } = plan.network;
    if (mmes.some(({ tier }) => tier !== "pool")) {
      throw new InputError("calibrate measures an MME or a pool; remove network.sites");
    }
    this.sections = sectionsOf(keysIn(parse(scenario.toYaml())), plan.variant);
    this.isExternal = hasExternalMme(plan.network);
    const known = groups.filter(({ provisioned }) => provisioned !== false);
    this.group = known.toSorted((a, b) => b.count - a.count)[0];
    const sims = this.isExternal ? (this.group?.count ?? 0) : Infinity;
    if (sims < SIMS_MIN) {
      throw new InputError(
        `calibrate uses the SIMs of the scenario's largest group, which has ${sims}; ` +
          `give one group ${SIMS_MIN} or more, and better 1,000, that the HSS knows`,
      );
    }
    this.devicesMax = Math.min(DEVICES_MAX, sims - CALLERS);
  }

  /** The step against the scenario's own MME, with none of its shield, schemes and faults. */
  measuring(step: Step): string {
    const { mme, hss, gateway, network } = this.sections;
    const { plmn, tac, ciphering, wire } = keysIn(network);
    const core = { mme, hss, gateway, network: { plmn, tac, ciphering, wire } };
    return this.scenarioOf(step, core, this.isExternal);
  }

  modelling(step: Step, model: Model): string {
    const { mme, hss, gateway, s1Delay } = keysOf(model);
    const network = { links: { s1: { delay: s1Delay } } };
    return this.scenarioOf(step, { mme, hss, gateway, network }, false);
  }

  private scenarioOf(step: Step, core: Keys, needsSims: boolean): string {
    const { apn } = this.group ?? {};
    const sims = needsSims ? this.sims() : {};
    const start = step.procedure === "attach" ? "detached" : "idle";
    const callers = step.calls.length > 0 ? CALLERS : 0;
    return JSON.stringify({
      ...core,
      name: "calibration",
      duration: `${step.durationMs}ms`,
      drain: `${Math.ceil(step.drainMs)}ms`,
      sampleEvery: "1s",
      network: { ...keysIn(core.network), cells: 1, radio: { model: "ideal" } },
      // Periodic updates would be a load of their own.
      mme: { ...keysIn(core.mme), ...(!needsSims && { t3412: "unlimited" }) },
      devices: {
        unused: sims.unused,
        load: { count: step.devices, start, apn, retries: 0, traffic: step.traffic, ...sims.load },
        callers: { count: callers, apn, retries: 0, traffic: step.calls, ...sims.callers?.(step) },
      },
    });
  }

  /** The keys that give the steps the SIMs of the largest group. */
  private sims(): { unused?: Keys; load?: Keys; callers?: (step: Step) => Keys } {
    const { group } = this;
    if (group === undefined) return {};
    const listOf = ({ name }: GroupSettings): unknown =>
      keysIn(keysIn(this.sections.devices)[name]).subscribers;
    const subscribers = listOf(group);
    if (subscribers === undefined) {
      const imsi = (offset: number): string =>
        String(Number(group.firstImsi) + offset).padStart(group.firstImsi.length, "0");
      return { load: { imsi: imsi(0) }, callers: ({ devices }) => ({ imsi: imsi(devices) }) };
    }
    const { groups } = this.plan.network;
    const count = groups
      .slice(0, groups.indexOf(group))
      .reduce((rows, other) => rows + (listOf(other) === subscribers ? other.count : 0), 0);
    return {
      unused: count > 0 ? { count, subscribers, start: "detached" } : undefined,
      load: { subscribers },
      callers: () => ({ subscribers }),
    };
  }
}
