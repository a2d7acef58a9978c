import type { Scenario } from "../../scenario/scenario.js";
import type { Runtime } from "../runtime.js";
import { readAddresses } from "./conductor/address-book.js";
import { Conductor, originFor } from "./conductor/conductor.js";
import { identityOf } from "./control/identity.js";
import { findToken } from "./control/token.js";
import { type Target, targetOf, withdrawTargets, writeTargets } from "./processes/targets.js";
import { checkSideBySide } from "../../scenario/external-mme.js";

/** Long enough for a container or a pod to be started again. */
const OVERTIME_MS = 60_000;

export interface RemoteOptions {
  /** All of them by default. */
  readonly variants?: readonly string[];
  /** As `--address` takes them. */
  readonly addresses: readonly string[];
  readonly tokenFile?: string;
  readonly readyWithinMs: number;
  onWaiting?(variant: string, forWhom: string): void;
}

/** Runs on nodes that were started elsewhere. It expects a job for each variant at once. */
export async function createRemoteRuntime(
  scenario: Scenario,
  options: RemoteOptions,
): Promise<Runtime> {
  const { variants, readyWithinMs } = options;
  const chosen = scenario.variants.filter(({ variant }) => variants?.includes(variant) ?? true);
  checkSideBySide(chosen);
  const addresses = readAddresses(options.addresses, scenario.variants, chosen);
  const token = await findToken(options.tokenFile);
  const scenarioDigest = await identityOf(scenario);
  const nodeCount = [...addresses.values()].reduce((sum, nodes) => sum + nodes.size, 0);
  const awaited = new Set(addresses.keys());
  const broken = new AbortController();
  const targets: Target[] = [];
  let announce: (originMs: number) => void = () => undefined;
  const origin = new Promise<number>((resolve) => (announce = resolve));

  return async (job) => {
    const { plan, folder } = job;
    const nodes = addresses.get(plan.variant) ?? new Map<string, never>();
    const arrive = (): Promise<number> => {
      if (awaited.delete(plan.variant) && awaited.size === 0) announce(originFor(nodeCount));
      return origin;
    };
    for (const node of plan.nodes) {
      const address = nodes.get(node.name);
      if (address !== undefined) targets.push(targetOf(plan, node, address));
    }
    try {
      if (folder && targets.length === nodeCount) await writeTargets(folder.path, targets);
      return await new Conductor(job, {
        locations: new Map(
          [...nodes].map(([name, address]) => [name, { address, linkHost: address.host }]),
        ),
        token,
        scenarioDigest,
        readyWithinMs,
        overtimeMs: OVERTIME_MS,
        leaveRunning: true,
        broken: broken.signal,
        chooseOrigin: arrive,
        onTakeOver: () => void arrive(),
        onWaiting: (forWhom) => options.onWaiting?.(plan.variant, forWhom),
      }).conduct();
    } catch (error) {
      broken.abort(error);
      throw error;
    } finally {
      if (folder) await withdrawTargets(folder.path);
    }
  };
}
