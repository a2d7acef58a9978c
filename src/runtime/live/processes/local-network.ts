import { join } from "node:path";
import type { VariantPlan } from "../../../scenario/plan.js";
import { LOOPBACK } from "../control/address.js";
import { newToken } from "../control/token.js";
import { ChildNode } from "./child-node.js";
import { targetOf, withdrawTargets, writeTargets } from "./targets.js";

export interface LocalOptions {
  readonly plan: VariantPlan;
  readonly runFolder: string;
  readonly scenarioFile: string;
  readonly logFolder: string;
  readonly captureFolder: string | undefined;
  readonly host: string;
  readonly basePort: number | undefined;
}

/** The child processes of one variant, and the `targets.json` that lists them. */
export class LocalNetwork {
  readonly token = newToken();
  readonly locations = new Map<string, ChildNode>();
  private readonly breaker = new AbortController();
  private publishing: Promise<void> | undefined;

  constructor(private readonly options: LocalOptions) {}

  /** Aborts, with the error, when a node dies unplanned. */
  get broken(): AbortSignal {
    return this.breaker.signal;
  }

  start(): void {
    const { plan, scenarioFile, logFolder, captureFolder, host, basePort } = this.options;
    const flags = [`--scenario=${scenarioFile}`, `--variant=${plan.variant}`];
    if (host !== LOOPBACK) flags.push(`--host=${host}`, `--link-host=${LOOPBACK}`);
    if (captureFolder !== undefined) flags.push(`--capture-dir=${captureFolder}`);
    plan.nodes.forEach(({ name }, index) => {
      const location = new ChildNode({
        name,
        args: ["node", name, ...flags],
        token: this.token,
        logFile: join(logFolder, `${name}.log`),
        address: {
          host: host === "0.0.0.0" || host === "::" ? LOOPBACK : host,
          port: basePort === undefined ? 0 : basePort + index,
        },
        restarts: plan.faults.filter((f) => f.kind === "restart" && f.node === name).length,
        onListening: () => this.publish(),
        onDeath: (error) => this.breaker.abort(error),
      });
      this.locations.set(name, location);
    });
  }

  async close(): Promise<void> {
    await Promise.all([...this.locations.values()].map((location) => location.close()));
    await this.publishing;
    await withdrawTargets(this.options.runFolder);
  }

  /** First when all nodes are up, and then after each restart, which may change a port. */
  private publish(): void {
    const { plan, runFolder } = this.options;
    const targets = plan.nodes.flatMap((node) => {
      const address = this.locations.get(node.name)?.address;
      return address === undefined ? [] : targetOf(plan, node, address);
    });
    if (this.publishing === undefined && targets.length < plan.nodes.length) return;
    this.publishing = Promise.resolve(this.publishing)
      .then(() => writeTargets(runFolder, targets))
      .catch((error: unknown) => this.breaker.abort(error));
  }
}
