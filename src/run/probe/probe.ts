import { setTimeout as sleep } from "node:timers/promises";
import { diagnose } from "../../nodes/common/diagnosis.js";
import type { CellSettings, GroupSettings, MmeSite, UeProcedure } from "../../nodes/settings.js";
import type { Errand } from "../../nodes/ue/device.js";
import { Swarm } from "../../nodes/ue/swarm.js";
import { Subscribers } from "../../protocol/subscribers.js";
import { formatAddress } from "../../scenario/address.js";
import type { VariantPlan } from "../../scenario/plan.js";
import { ProbeNetwork } from "./probe-network.js";

const PROCEDURES: readonly UeProcedure[] = ["attach", "service-request", "tau", "detach"];
const POLL_MS = 2;
/** One silence of this long is enough for a diagnosis. */
const SETUP_WAIT_MS_MAX = 5_000;

export interface ProbeStep {
  readonly name: string;
  readonly tookMs: number;
  /** What it found, or the wait for each of the MME's messages. */
  readonly detail?: string;
  readonly parts?: Errand["steps"];
  /** The likely cause and fix. */
  readonly failure?: string;
}

export interface ProbeObserver {
  onHeading(text: string): void;
  onStep(step: ProbeStep): void;
}

/** Each group's first cell, and one cell of every other tracking area. */
function cellsToTry({ network }: VariantPlan): Map<CellSettings, GroupSettings[]> {
  const groups = network.groups.filter(
    ({ count, provisioned }) => count > 0 && provisioned !== false,
  );
  const tried = new Map<CellSettings, GroupSettings[]>();
  for (const cell of network.cells) {
    const here = groups.filter(({ cells }) => cells[0] === cell.id);
    const isNewArea = ![...tried.keys()].some(({ tac }) => tac === cell.tac);
    if (here.length > 0 || isNewArea) tried.set(cell, here);
  }
  return tried;
}

/** Takes one cell and its groups' first devices through every step, against one MME. */
class CellProbe {
  private readonly network: ProbeNetwork;

  constructor(
    private readonly plan: VariantPlan,
    private readonly cell: CellSettings,
    private readonly mme: MmeSite,
    private readonly observer: ProbeObserver,
  ) {
    this.network = new ProbeNetwork(plan, cell, mme);
  }

  async run(groups: readonly GroupSettings[]): Promise<void> {
    const { network, mme, cell, plan } = this;
    const { mcc, mnc } = plan.network.plmn;
    const where = mme.address ? `at ${formatAddress(mme.address)}` : "(stormbed's own)";
    this.observer.onHeading(
      `${mme.name} ${where}, from ${cell.enb}: PLMN ${mcc}-${mnc}, TAC ${cell.tac}`,
    );
    const steps = async (): Promise<void> => {
      await network.open();
      if (mme.address && !(await this.associate())) return;
      if (!(await this.awaitStep("S1 Setup", () => network.isReady))) return;
      for (const group of groups) await this.takeThrough(group);
    };
    await Promise.race([steps(), network.broken]).finally(() => network.close());
  }

  private associate(): Promise<boolean> {
    const { network } = this;
    const detail = (): string | undefined => {
      const status = network.association;
      return status?.type === "up" ? `${status.route} route, ${status.streams} streams` : undefined;
    };
    return this.awaitStep("SCTP", () => detail() !== undefined, detail);
  }

  private async awaitStep(
    name: string,
    isDone: () => boolean,
    detail?: () => string | undefined,
  ): Promise<boolean> {
    const startMs = performance.now();
    for (; ; await sleep(POLL_MS)) {
      const tookMs = performance.now() - startMs;
      const { obstacle, association } = this.network;
      if (isDone()) {
        this.observer.onStep({ name, tookMs, detail: detail?.() });
        return true;
      }
      const mayYetAnswer = association?.type === "up" && obstacle?.patienceMs !== 0;
      if (obstacle === undefined || (mayYetAnswer && tookMs < SETUP_WAIT_MS_MAX)) continue;
      this.observer.onStep({ name, tookMs, failure: obstacle.message });
      return false;
    }
  }

  private async takeThrough(group: GroupSettings): Promise<void> {
    const subscribers = new Subscribers(this.plan.network.groups);
    const device = subscribers.firstIndexOf(group);
    this.observer.onHeading(`${group.name}: IMSI ${subscribers.imsiOf(device)}, APN ${group.apn}`);
    let hasFailed = false;
    for (const name of PROCEDURES) {
      // After a failure, the device only tries to leave nothing behind.
      if (hasFailed && name !== "detach") continue;
      const startMs = performance.now();
      const { steps: parts, ending } = await this.errand(device, name);
      if (ending?.outcome === "succeeded") {
        const tookMs = parts.reduce((sum, part) => sum + part.tookMs, 0);
        this.observer.onStep({ name, tookMs, parts });
        continue;
      }
      const failure = diagnose(ending, false);
      this.observer.onStep({ name, tookMs: performance.now() - startMs, parts, failure });
      if (name === "attach") return;
      hasFailed = true;
    }
  }

  private errand(device: number, procedure: UeProcedure): Promise<Errand> {
    return new Promise((resolve) =>
      this.network.call(this.cell.swarm, (swarm) => {
        if (swarm instanceof Swarm) swarm.sendOnErrand(device, procedure, resolve);
      }),
    );
  }
}

/** Tries each MME of the plan in turn. Of stormbed's own, which are alike, it tries the first. */
export async function probe(plan: VariantPlan, observer: ProbeObserver): Promise<void> {
  for (const mme of plan.network.mmes.filter(({ address }, at) => address ?? at === 0)) {
    for (const [cell, groups] of cellsToTry(plan)) {
      await new CellProbe(plan, cell, mme, observer).run(groups);
    }
  }
}
