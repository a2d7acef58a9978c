import { rm } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { Labels } from "../../../kernel/instruments.js";
import type { NodeSettings } from "../../../nodes/node-settings.js";
import { writeAtomically } from "../../../results/run-folder.js";
import type { VariantPlan } from "../../../scenario/plan.js";
import { targetLabels } from "../control/labels.js";
import { formatAddress, type Address } from "../../../scenario/address.js";

export interface Target {
  readonly targets: readonly string[];
  readonly labels: Labels;
}

export function targetOf(plan: VariantPlan, node: NodeSettings, address: Address): Target {
  return { targets: [formatAddress(address)], labels: targetLabels(plan, node) };
}

/** Prometheus allows a wildcard only in a path's last part, so it cannot watch every run's folder. */
function watchedCopy(folder: string): string | undefined {
  const path = resolve(folder);
  return basename(dirname(path)) === "runs" ? `${path}.targets.json` : undefined;
}

/** Writes `targets.json`, in Prometheus's file discovery format. */
export async function writeTargets(folder: string, targets: readonly Target[]): Promise<void> {
  const json = `${JSON.stringify(targets, null, 2)}\n`;
  for (const file of [join(folder, "targets.json"), watchedCopy(folder)]) {
    if (file !== undefined) await writeAtomically(file, json);
  }
}

/** The folder keeps its `targets.json`. */
export async function withdrawTargets(folder: string): Promise<void> {
  const copy = watchedCopy(folder);
  if (copy !== undefined) await rm(copy, { force: true });
}
