import { RunError, type VariantEnding, type VariantJob } from "../../runtime.js";
import { NodeController } from "./node-controller.js";
import { type Deployment, RemoteNode } from "./remote-node.js";
import { RunState, seconds } from "./run-state.js";
import type { NodeLocation } from "./node-location.js";
import { hasExternalMme } from "../../../nodes/settings.js";
import { ExternalMmes } from "./external-mmes.js";

const CHECK_MS = 20;
const IDLE_CHECK_MS = 1_000;
const RETRY_MS = 100;
/** How long an interrupted or broken run waits for its last samples. */
const PARTING_MS_MAX = 2_000;
const WAITING_NOTICE_MS = 10_000;

export interface ConductorOptions extends Deployment {
  readonly locations: ReadonlyMap<string, NodeLocation>;
  /** How long the nodes may take to become ready. */
  readonly readyWithinMs: number;
  /** How long past the end of the drain a node that is behind or away is waited for. */
  readonly overtimeMs: number;
  /** Leaves the nodes running at an interrupt, for the next conductor to take over. */
  readonly leaveRunning?: boolean;
  /** Gives up as soon as an external MME seems out of reach, however long `readyWithinMs` is. */
  readonly failsFast?: boolean;
  /** Aborts, with the error, when the run cannot go on. */
  readonly broken?: AbortSignal;
  /** Called when every node is armed. Gives run time 0 as a value of `performance.now()`. */
  chooseOrigin(): Promise<number>;
  /** The nodes were already running, so `chooseOrigin` will not be called. */
  onTakeOver?(): void;
  onWaiting?(forWhom: string): void;
}

/** A start time far enough ahead for every node to hear of it. */
export function originFor(nodeCount: number): number {
  return performance.now() + 100 + 5 * nodeCount;
}

/** Runs one variant on nodes that it knows only by their HTTP addresses. */
export class Conductor {
  private readonly run: RunState;
  private readonly controllers: NodeController[];
  private readonly external: ExternalMmes | undefined;
  private tending: Promise<void>[] = [];
  private ending = false;
  private failure: { readonly error: unknown } | undefined;

  constructor(
    private readonly job: VariantJob,
    private readonly options: ConductorOptions,
  ) {
    this.run = new RunState(job);
    this.controllers = [...options.locations].map(
      ([name, location]) =>
        new NodeController(new RemoteNode(name, location, job, options), this.run),
    );
    const nodes = this.controllers.map(({ node }) => node);
    if (hasExternalMme(job.plan.network)) this.external = new ExternalMmes(this.run, nodes);
  }

  async conduct(): Promise<VariantEnding> {
    const { run, job, options } = this;
    const wake = (): void => run.wakeAll();
    const signals = [job.signal, options.broken];
    for (const signal of signals) signal?.addEventListener("abort", wake);
    try {
      await this.begin();
      await this.awaitEnd();
      return await this.end();
    } catch (error) {
      await this.release("stop", PARTING_MS_MAX).catch(() => undefined);
      throw options.broken?.aborted ? options.broken.reason : error;
    } finally {
      await this.external?.leave();
      for (const signal of signals) signal?.removeEventListener("abort", wake);
      for (const { node } of this.controllers) node.hangUp();
    }
  }

  private get interrupted(): boolean {
    return this.job.signal?.aborted ?? false;
  }

  private async begin(): Promise<void> {
    const { run, controllers, options, external } = this;
    const reached = new Set<NodeController>();
    this.tending = controllers.map((controller) =>
      this.repeat(async () => {
        if (await controller.attempt(() => controller.node.call("status", {})))
          reached.add(controller);
        return reached.has(controller) ? undefined : RETRY_MS;
      }),
    );
    if (!(await this.awaitAll((controller) => reached.has(controller)))) return;
    await this.takeOverRunning();
    if (run.originMs === undefined) await external?.prepare();
    else external?.takeOver();
    this.tending = controllers.map((controller) =>
      this.repeat(async () => {
        await controller.step();
        return controller.pauseMs;
      }),
    );
    const onError = (error: unknown): void => this.fail(error);
    if (external) void this.repeat(() => Promise.resolve(external.restartIfDue(onError)));
    if (run.originMs !== undefined) return;
    if (!(await this.awaitAll((controller) => controller.isReady))) return;
    await external?.warmUp(() => {
      this.throwIfBroken();
      return !this.interrupted;
    });
    if (this.interrupted) return;
    run.isArming = true;
    run.wakeAll();
    if (!(await this.awaitAll((controller) => controller.isArmed))) return;
    options.chooseOrigin().then((originMs) => {
      run.originMs = originMs;
      run.wakeAll();
    }, onError);
  }

  /** A run is taken over only if it has not ended or failed, and no conductor has begun to stop it. */
  private async takeOverRunning(): Promise<void> {
    const { run, controllers } = this;
    const { durationMs } = this.job.plan;
    const isGoing = ({ node: { member } }: NodeController): boolean =>
      member?.phase === "running" && !(member.settled && member.nowMs >= durationMs);
    const witness = controllers.find(isGoing);
    const member = witness?.node.member;
    const isSpent = ({ node }: NodeController): boolean =>
      node.member?.run === member?.run &&
      (node.member?.phase === "stopped" || node.member?.failure !== undefined);
    if (witness === undefined || member === undefined || controllers.some(isSpent)) return;
    const measured = await witness.attempt(async () => {
      run.originMs = member.originMs - (await witness.node.measureClock()).offsetMs;
    });
    if (!measured) return;
    run.id = member.run;
    run.isArming = true;
    for (const controller of controllers) controller.takeOver();
    run.failFidelity(
      `the conductor took the run over at ${seconds(run.nowMs)}: it lacks the course of the run ` +
        "until then, and the counts of nodes that had restarted",
    );
    this.job.onNotice?.(`took the run over at ${seconds(run.nowMs)}`);
    this.options.onTakeOver?.();
  }

  /** False if the run was interrupted first. */
  private async awaitAll(holds: (controller: NodeController) => boolean): Promise<boolean> {
    const deadlineMs = performance.now() + this.options.readyWithinMs;
    let noticeAtMs = performance.now() + WAITING_NOTICE_MS / 5;
    while (!this.controllers.every(holds)) {
      if (!(await this.pause(CHECK_MS))) return false;
      if (this.options.failsFast) this.external?.checkObstacles();
      if (performance.now() < Math.min(noticeAtMs, deadlineMs)) continue;
      const missing = this.controllers.filter((controller) => !holds(controller));
      if (missing.length === 0) break;
      const whom = describe(missing, "its links are not up");
      if (performance.now() >= deadlineMs) {
        throw new RunError(`not ready after ${seconds(this.options.readyWithinMs)}: ${whom}`);
      }
      this.options.onWaiting?.(whom);
      noticeAtMs = performance.now() + WAITING_NOTICE_MS;
    }
    return true;
  }

  private async awaitEnd(): Promise<void> {
    const { run, controllers } = this;
    const { durationMs, drainMs } = this.job.plan;
    const limitMs = durationMs + drainMs + this.options.overtimeMs;
    while (run.nowMs < durationMs || !controllers.every(({ isDone }) => isDone)) {
      const restMs = Math.min(IDLE_CHECK_MS, durationMs - run.nowMs);
      if (!(await this.pause(Math.max(CHECK_MS, restMs))) || run.nowMs > limitMs) return;
    }
  }

  private async end(): Promise<VariantEnding> {
    const { run, controllers, interrupted } = this;
    const { durationMs, drainMs } = this.job.plan;
    const endedAtMs = Math.max(0, Math.min(run.nowMs, durationMs + drainMs));
    // Load on an external MME must not outlast its conductor.
    const how = interrupted && this.options.leaveRunning && !this.external ? "leave" : "stop";
    const silent = await this.release(how, PARTING_MS_MAX);
    this.throwIfBroken();
    if (silent.length > 0 && !interrupted) {
      throw new RunError(`no result from ${describe(silent, "it is stuck or far behind")}`);
    }
    for (const controller of run.nowMs < 0 ? [] : controllers) {
      const { name, member } = controller.node;
      if (silent.includes(controller)) run.failFidelity(`${name} gave no last sample`);
      else if (!interrupted && !controller.isHeld && (member?.nowMs ?? 0) < durationMs) {
        run.failFidelity(
          `${name} had only reached ${seconds(member?.nowMs ?? 0)} when the run ended`,
        );
      }
    }
    await Promise.all(controllers.map(({ node }) => node.awaitLastScrape()));
    return { endedAtMs, interrupted, fidelityReasons: run.fidelityReasons };
  }

  /** Ends the tending and takes last samples. Gives the controllers whose nodes did not answer. */
  private async release(how: "stop" | "leave", withinMs: number): Promise<NodeController[]> {
    this.ending = true;
    this.run.wakeAll();
    const deadlineMs = performance.now() + withinMs;
    const isLate = (): boolean => performance.now() >= deadlineMs;
    const hangUp = setInterval(() => {
      if (isLate()) for (const { node } of this.controllers) node.hangUp();
    }, RETRY_MS);
    const finish = async (controller: NodeController, at: number): Promise<NodeController[]> => {
      await this.tending[at];
      while (!isLate()) {
        if (await controller.finish(how)) return [];
        if (this.options.broken?.aborted) break;
        await this.run.sleep(RETRY_MS);
      }
      return [controller];
    };
    const outcomes = await Promise.allSettled(this.controllers.map(finish));
    clearInterval(hangUp);
    return outcomes.flatMap((outcome) => {
      if (outcome.status === "rejected") throw outcome.reason;
      return outcome.value;
    });
  }

  /** Repeats `step` after the pause that it gives, until it gives none or the run ends. */
  private async repeat(step: () => Promise<number | undefined>): Promise<void> {
    try {
      while (!this.ending) {
        const { wakings } = this.run;
        const pauseMs = await step();
        if (pauseMs === undefined) return;
        await this.run.sleep(wakings === this.run.wakings ? pauseMs : 0);
      }
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.run.wakeAll();
  }

  /** False once the run is interrupted. */
  private async pause(forMs: number): Promise<boolean> {
    this.throwIfBroken();
    if (!this.interrupted) await this.run.sleep(forMs);
    this.throwIfBroken();
    return !this.interrupted;
  }

  private throwIfBroken(): void {
    this.options.broken?.throwIfAborted();
    if (this.failure) throw this.failure.error;
  }
}

function describe(controllers: readonly NodeController[], otherwise: string): string {
  const shown = controllers
    .slice(0, 5)
    .map((k) => `${k.node.name} (${k.trouble ?? k.node.member?.obstacle?.message ?? otherwise})`);
  const more = controllers.length - shown.length;
  return shown.join(", ") + (more > 0 ? ` and ${more} more` : "");
}
