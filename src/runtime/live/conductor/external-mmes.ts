import { setTimeout as sleep } from "node:timers/promises";
import type { ChoreProgress } from "../../../kernel/node.js";
import { formatCount } from "../../../results/format.js";
import { formatAddress } from "../../../scenario/address.js";
import { offeredLoad } from "../../../scenario/offered-load.js";
import type { Fault } from "../../../scenario/plan.js";
import { RunError } from "../../runtime.js";
import type { ControlRequest } from "../control/protocol.js";
import { type RemoteNode, Unreachable } from "./remote-node.js";
import { runRestartCommand } from "./restart-command.js";
import { type RunState, seconds } from "./run-state.js";

const POLL_MS = 100;
const PROGRESS_EVERY_MS = 5_000;
/** After a restart, a whole core may take this long to answer. */
const PATIENCE_AFTER_RESTART_MS = 60_000;
const FAULT_CHECK_MS = 50;

type Chore = ControlRequest<"chore">["name"];

/** All that the conductor does for MMEs that it does not run. */
export class ExternalMmes {
  private readonly addresses: ReadonlyMap<string, string>;
  private restarts: Extract<Fault, { node: string }>[];
  private readonly restarting = new Set<Promise<void>>();
  /** Since when each node has had an obstacle. */
  private readonly obstructed = new Map<RemoteNode, number>();

  constructor(
    private readonly run: RunState,
    private readonly nodes: readonly RemoteNode[],
  ) {
    const { network, faults } = run.job.plan;
    this.addresses = new Map(
      network.mmes.flatMap(({ name, address }) =>
        address ? [[name, formatAddress(address)]] : [],
      ),
    );
    this.restarts = faults.flatMap((fault) =>
      fault.kind === "restart" && this.addresses.has(fault.node) ? fault : [],
    );
  }

  /** Says where the load will go before any is sent, and gives the run a fresh MME if it can. */
  async prepare(): Promise<void> {
    const { plan, restartMme } = this.run.job;
    const { peakPerSecond } = offeredLoad(plan);
    const devices = plan.network.groups.reduce((sum, { count }) => sum + count, 0);
    const targets = [...this.addresses.values()];
    this.say(
      `the target is ${targets.join(", ")}, and the peak load ${formatCount(peakPerSecond)} ` +
        `requests/s, from ${formatCount(devices)} devices`,
    );
    if (restartMme === undefined) return;
    this.say("restarting the MME");
    await runRestartCommand(restartMme, targets);
  }

  /** Throws once it is plain that S1 will not come up. */
  checkObstacles(): void {
    const nowMs = performance.now();
    // A shield that cannot reach its MME explains why its eNodeBs get no answer.
    for (const node of this.nodes.toReversed()) {
      const obstacle = node.member?.obstacle;
      const sinceMs = this.obstructed.get(node) ?? nowMs;
      if (obstacle === undefined) {
        this.obstructed.delete(node);
        continue;
      }
      this.obstructed.set(node, sinceMs);
      const isStarting = obstacle.patienceMs > 0 && this.run.job.restartMme !== undefined;
      const patienceMs = isStarting ? PATIENCE_AFTER_RESTART_MS : obstacle.patienceMs;
      if (nowMs - sinceMs >= patienceMs) {
        throw new RunError(`${node.name} cannot set up S1. ${obstacle.message}`);
      }
    }
  }

  /** `goesOn` is asked between polls. It may throw. */
  async warmUp(goesOn: () => boolean): Promise<void> {
    const startMs = performance.now();
    const { done, total, failure } = await this.pursue("warm-up", goesOn);
    if (failure !== undefined) {
      const attached = `${formatCount(done)} of ${formatCount(total)} devices had attached`;
      throw new RunError(`the warm-up failed when ${attached}. ${failure}`);
    }
    if (total === 0 || done < total) return;
    this.say(`warm-up: ${formatCount(done)} attached in ${seconds(performance.now() - startMs)}`);
  }

  /** Faults that are past are left out. */
  takeOver(): void {
    this.restarts = this.restarts.filter(({ atMs }) => atMs > this.run.nowMs);
  }

  /** Begins the next `restart` fault if it is due. Gives the time until it is to be called again. */
  restartIfDue(onError: (error: unknown) => void): number | undefined {
    const [fault] = this.restarts;
    const { restartMme } = this.run.job;
    if (fault === undefined || restartMme === undefined) return undefined;
    const waitMs = fault.atMs - this.run.nowMs;
    if (waitMs > 0) return Math.min(waitMs, FAULT_CHECK_MS);
    this.restarts.shift();
    this.say(`restarting ${fault.node} at ${seconds(this.run.nowMs)}`);
    const command = runRestartCommand(restartMme, [this.addresses.get(fault.node) ?? ""])
      .catch(onError)
      .finally(() => this.restarting.delete(command));
    this.restarting.add(command);
    return 0;
  }

  /** Leaves the MMEs as it found them, as far as it can. Never rejects. */
  async leave(): Promise<void> {
    await Promise.all(this.restarting);
    const { done, total, failure } = await this.pursue("detach");
    if (failure !== undefined) {
      const left = `${formatCount(Math.max(1, total - done))} of ${formatCount(total)}`;
      this.say(`${left} devices did not detach, and may still be registered. ${failure}`);
    } else if (done > 0) this.say(`${formatCount(done)} devices detached`);
    await this.pursue("hang-up");
  }

  private say(text: string): void {
    this.run.job.onNotice?.(text);
  }

  /** Without `goesOn`, a node that is broken or gone is passed over. */
  private async pursue(name: Chore, goesOn?: () => boolean): Promise<ChoreProgress> {
    const { id, job } = this.run;
    const swarms = new Set(job.plan.network.cells.map(({ swarm }) => swarm));
    const nodes = this.nodes.filter((node) => swarms.has(node.name) === (name !== "hang-up"));
    const ask = (node: RemoteNode): Promise<ChoreProgress | undefined> =>
      node.call("chore", { run: id, name }).then(
        ({ chore }) => chore,
        (error: unknown) => {
          if (goesOn === undefined) return undefined;
          if (!(error instanceof Unreachable)) throw error;
          throw new RunError(`${node.name} was lost in the ${name}: ${error.message}`);
        },
      );
    for (let noticeAtMs = performance.now() + PROGRESS_EVERY_MS / 5; ; await sleep(POLL_MS)) {
      const all = (await Promise.all(nodes.map(ask))).filter((each) => each !== undefined);
      const sum = (key: "done" | "total"): number => all.reduce((n, each) => n + each[key], 0);
      const failure = all.find((each) => each.failure)?.failure;
      const isOver = all.every((each) => each.isOver);
      const progress = { done: sum("done"), total: sum("total"), isOver, failure };
      if (isOver || (goesOn !== undefined && (failure !== undefined || !goesOn()))) return progress;
      if (performance.now() < noticeAtMs || progress.total === 0) continue;
      noticeAtMs = performance.now() + PROGRESS_EVERY_MS;
      this.say(`${name}: ${formatCount(progress.done)} of ${formatCount(progress.total)} devices`);
    }
  }
}
