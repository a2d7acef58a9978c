import { runInNewContext } from "node:vm";
import type { VirtualNetworkOptions } from "../../../src/runtime/virtual/network.js";
import type { Draft } from "./world.js";

/** A seed takes well under a second, so only a loop that never ends comes near this. */
const HANG_MS = 60_000;

export type TrialOptions = Partial<Pick<VirtualNetworkOptions, "tap" | "createNode">>;

/** What one seed draws. `run` throws if an invariant breaks, and says how much work it did. */
export interface Trial {
  readonly draft: Draft;
  run(options?: TrialOptions): number;
}

export type TrialMaker = (seed: number) => Promise<Trial>;

/** Runs one seed. An error says how to replay it. */
export async function runSeed(make: TrialMaker, seed: number, options?: TrialOptions) {
  try {
    const { draft, run } = await make(seed);
    const work: number = runInNewContext("run(options)", { run, options }, { timeout: HANG_MS });
    return { draft, work };
  } catch (cause) {
    const replay = `npm run simulate -- ${make.name === "fuzz" ? "--fuzz " : ""}--seed ${seed}`;
    const reason = (cause as Error).message;
    throw new Error(`seed ${seed}: ${reason}\n  Replay: ${replay}`, { cause });
  }
}
