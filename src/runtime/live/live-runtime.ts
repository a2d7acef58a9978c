import { mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../kernel/input-error.js";
import { fileNameOf } from "../../results/run-folder.js";
import { mergeCaptures } from "../capture/merge-captures.js";
import { RunError, type Runtime, type VariantJob } from "../runtime.js";
import { Conductor, originFor } from "./conductor/conductor.js";
import { LOOPBACK } from "./control/address.js";
import { LocalNetwork } from "./processes/local-network.js";

const READY_WITHIN_MS = 60_000;
const READY_MS_PER_NODE = 2_000;
const OVERTIME_MS = 10_000;

export interface LiveOptions {
  /** Where the nodes serve HTTP. Their links stay on loopback. */
  readonly host?: string;
  /** The first node's HTTP port; the others count up from it. By default each takes a free one. */
  readonly basePort?: number;
}

async function gatherCapture(folder: string, file: string, job: VariantJob): Promise<void> {
  const parts = (await readdir(folder)).map((part) => join(folder, part));
  const { cutShort } = mergeCaptures(parts, file);
  if (cutShort !== undefined) job.onNotice?.(cutShort);
  await rm(folder, { recursive: true });
}

/** Runs each node of a variant as a child process, on real sockets and the wall clock. */
export function createLiveRuntime({ host = LOOPBACK, basePort }: LiveOptions = {}): Runtime {
  return async (job) => {
    const { plan, folder, pcapFile } = job;
    const nodeCount = plan.nodes.length;
    if (folder === undefined) throw new RunError("a live run needs a folder for its scenario");
    if (basePort !== undefined && basePort + nodeCount > 65_536) {
      throw new InputError(`--base-port ${basePort} leaves no room for ${nodeCount} nodes`);
    }
    const logFolder = join(folder.path, "logs", fileNameOf(plan.variant));
    const captureFolder = pcapFile && `${pcapFile}.parts`;
    await mkdir(logFolder, { recursive: true });
    if (captureFolder) await mkdir(captureFolder, { recursive: true });

    const { path: runFolder, scenarioFile } = folder;
    const places = { runFolder, scenarioFile, logFolder, captureFolder };
    const network = new LocalNetwork({ plan, host, basePort, ...places });
    try {
      network.start();
      return await new Conductor(job, {
        locations: network.locations,
        token: network.token,
        broken: network.broken,
        readyWithinMs: READY_WITHIN_MS + READY_MS_PER_NODE * nodeCount,
        overtimeMs: OVERTIME_MS,
        failsFast: true,
        chooseOrigin: () => Promise.resolve(originFor(nodeCount)),
      }).conduct();
    } finally {
      await network.close();
      if (pcapFile && captureFolder) await gatherCapture(captureFolder, pcapFile, job);
    }
  };
}
