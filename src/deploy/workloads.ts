import type { Role } from "../nodes/node-settings.js";
import { HTTP_PORT } from "../runtime/live/control/address.js";
import type { VariantPlan } from "../scenario/plan.js";

export const LINK_PORT = 9899;
export const TOKEN_FOLDER = "/run/stormbed";
export const TOKEN_FILE = `${TOKEN_FOLDER}/token`;
/** Where containers find the subscriber lists, and where a deployment's folder keeps them. */
export const KEYS_FOLDER = "/run/stormbed-keys";
export const PRIVATE_FOLDER = "secrets";
export const RUNS_FOLDER = "/runs";

const ADDRESS_TEMPLATE = `{variant}-{node}:${HTTP_PORT}`;
/** Two such parts and a number stay within the 63 characters of a DNS label. */
const NAME_PART_LENGTH_MAX = 28;

/** A scenario as a deployment runs it. */
export interface Testbed {
  readonly name: string;
  /** The built-in name or the path by which a container finds the scenario. */
  readonly source: string;
  readonly variants: readonly VariantPlan[];
  /** The names of its files in `KEYS_FOLDER`. */
  readonly keyFiles?: readonly string[];
  /** Whether `variants` are only some of the scenario's. */
  readonly isSelection?: boolean;
}

/** One node's container. */
export interface NodeWorkload {
  /** Its service's name, and so its host name. */
  readonly host: string;
  readonly labels: Readonly<Record<"scenario" | "variant" | "node", string> & { role: Role }>;
  readonly args: readonly string[];
  /** Whether a fault of the scenario stops it from answering for a time. */
  readonly silenced: boolean;
  /** How many devices it may hold state for. */
  readonly devices: number;
}

export interface Workloads {
  readonly nodes: readonly NodeWorkload[];
  readonly conductorArgs: readonly string[];
  readonly keyFiles: readonly string[];
  /** Whether the run goes on until it is stopped, and so never has a verdict. */
  readonly endless: boolean;
}

/** Any text as part of a name that DNS, Compose and Kubernetes all accept. */
export function slugOf(text: string): string {
  const words: string[] = text.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  if (!/^[a-z]/.test(words[0] ?? "")) words.unshift("v");
  return words.join("-").slice(0, NAME_PART_LENGTH_MAX).replace(/-$/, "");
}

/** Variants such as `a.b` and `a b` have one slug, so the later one gets a number. */
function hostNamer({ variant, nodes }: VariantPlan, taken: Set<string>): (node: string) => string {
  for (let copy = 1; ; copy++) {
    const prefix = copy === 1 ? slugOf(variant) : `${slugOf(variant)}-${copy}`;
    const hostOf = (node: string): string => `${prefix}-${slugOf(node)}`;
    if (nodes.some(({ name }) => taken.has(hostOf(name)))) continue;
    for (const { name } of nodes) taken.add(hostOf(name));
    return hostOf;
  }
}

function nodesOf(plan: VariantPlan, source: string, taken: Set<string>): NodeWorkload[] {
  const hostOf = hostNamer(plan, taken);
  const devices = plan.network.groups.reduce((total, { count }) => total + count, 0);
  return plan.nodes.map(({ name, role }) => ({
    host: hostOf(name),
    labels: { scenario: plan.scenario, variant: plan.variant, node: name, role },
    args: [
      "node",
      name,
      `--scenario=${source}`,
      `--variant=${plan.variant}`,
      "--host=0.0.0.0",
      `--link-port=${LINK_PORT}`,
    ],
    silenced: plan.faults.some(
      (fault) => (fault.kind === "pause" || fault.kind === "restart") && fault.node === name,
    ),
    devices: role === "swarm" || role === "mme" ? devices : 0,
  }));
}

/** `taken` holds the host names that other testbeds on the network have, and gains these. */
export function workloadsOf(testbed: Testbed, taken = new Set<string>()): Workloads {
  const { source, variants, keyFiles = [], isSelection } = testbed;
  const nodes = variants.flatMap((plan) => nodesOf(plan, source, taken));
  const renamed = nodes
    .filter(({ host, labels }) => host !== `${labels.variant}-${labels.node}`)
    .map(({ host, labels }) => `${labels.variant}/${labels.node}=${host}:${HTTP_PORT}`);
  return {
    nodes,
    conductorArgs: [
      "conduct",
      source,
      ...(isSelection ? variants.map(({ variant }) => `--variant=${variant}`) : []),
      ...[ADDRESS_TEMPLATE, ...renamed].map((address) => `--address=${address}`),
    ],
    keyFiles,
    endless: variants.some(({ durationMs }) => durationMs === Infinity),
  };
}
