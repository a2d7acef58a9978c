import { RunError } from "../../runtime.js";
import type { ControlRequest } from "../control/protocol.js";
import { type ClockOffset, type RemoteNode, Unreachable } from "./remote-node.js";
import { type RunState, seconds } from "./run-state.js";

/** Each poll costs both sides CPU, so a large network is polled less often. */
const POLL_MS_MIN = 200;
const POLL_MS_PER_NODE = 25;
/** While waiting for readiness, a restart or the end of the drain. */
const QUICK_POLL_SHARE = 0.2;
/** Two machines' clocks drift apart by some 50 µs a second. */
const CLOCK_CHECK_MS = 20_000;
/** A fault that begins or ends later than this after its time fails fidelity. */
const FAULT_LATENESS_MS_MAX = 500;

interface Halt {
  readonly index: number;
  readonly kind: "restart" | "pause";
  readonly atMs: number;
  readonly untilMs: number;
}

/**
 * Keeps one node in the run. Each step compares what the node last said with what should be, so
 * a first start, a planned restart, a crash and a lost request all take the same path.
 */
export class NodeController {
  /** Why the latest step failed; nothing if it did not. */
  trouble: string | undefined;
  private halts: Halt[];
  /** The fault that holds the node, until it is back. */
  private held: Halt | undefined;
  /** The boot that this controller has taken into the run. */
  private boot: string | undefined;
  private restarts = 0;
  private peersTold: string | undefined;
  private clock: (ClockOffset & { readonly measuredAtMs: number }) | undefined;
  private readonly dialled: string[];

  constructor(
    readonly node: RemoteNode,
    private readonly run: RunState,
  ) {
    const { faults, links } = run.job.plan;
    this.dialled = links.filter(({ from }) => from === node.name).map(({ to }) => to);
    this.halts = faults.flatMap((fault, index) =>
      (fault.kind === "restart" || fault.kind === "pause") && fault.node === node.name
        ? { index, kind: fault.kind, atMs: fault.atMs, untilMs: fault.atMs + fault.forMs }
        : [],
    );
  }

  get isReady(): boolean {
    const { member } = this.node;
    return this.clock !== undefined && member?.run === this.run.id && member.ready;
  }

  get isArmed(): boolean {
    return this.node.member?.phase === "armed";
  }

  /** Down or paused, as the scenario asks. */
  get isHeld(): boolean {
    const { durationMs, drainMs } = this.run.job.plan;
    const nowMs = Math.min(this.run.nowMs, durationMs + drainMs);
    return this.held !== undefined && nowMs <= this.held.untilMs;
  }

  /** Whether the node has no reason to keep the run going. */
  get isDone(): boolean {
    const { durationMs, drainMs } = this.run.job.plan;
    const { member } = this.node;
    if (this.isHeld) return this.held?.kind === "restart" || this.run.nowMs >= durationMs + drainMs;
    if (member === undefined || member.boot !== this.boot || this.trouble) return false;
    if (member.phase === "running") return member.settled && member.nowMs >= durationMs;
    return member.phase === "over";
  }

  get pauseMs(): number {
    const { nodes, durationMs } = this.run.job.plan;
    const { nowMs } = this.run;
    const pollMs = Math.max(POLL_MS_MIN, POLL_MS_PER_NODE * nodes.length);
    const isSteady = this.isHeld || (this.node.member?.phase === "running" && !this.trouble);
    const events = [this.halts[0]?.atMs, this.held?.untilMs, durationMs];
    return Math.min(
      isSteady && nowMs < durationMs ? pollMs : pollMs * QUICK_POLL_SHARE,
      ...events.map((atMs = Infinity) => (atMs > nowMs ? atMs - nowMs : Infinity)),
      // A fault that fell due during this step must not wait for the next poll.
      isSteady && !this.isHeld && (this.halts[0]?.atMs ?? Infinity) <= nowMs ? 0 : Infinity,
    );
  }

  /** Takes up a run that another conductor began. Faults that are past are left out. */
  takeOver(): void {
    this.halts = this.halts.filter(({ atMs }) => atMs > this.run.nowMs);
    this.restarts = this.node.member?.restarts ?? 1;
  }

  async step(): Promise<void> {
    if (this.isHeld && this.held?.kind === "pause") return;
    await this.attempt(async () => {
      await this.poll();
      if (this.held?.kind === "restart" && this.node.member?.phase === "stopped") return;
      await this.admit();
      if (this.isHeld) return;
      await this.keepTime();
      await this.connect();
      await this.haltIfDue();
    });
  }

  /** Takes the node's last sample, and says whether that worked. */
  async finish(how: "stop" | "leave"): Promise<boolean> {
    if (this.isHeld || this.boot === undefined) return true;
    const request = { run: this.run.id, cursor: this.node.cursor };
    return this.attempt(async () => {
      if (how === "stop") await this.node.call("stop", request);
      else await this.node.call("collect", { ...request, fresh: true });
    });
  }

  async attempt(action: () => Promise<unknown>): Promise<boolean> {
    try {
      await action();
      this.trouble = undefined;
    } catch (error) {
      if (!(error instanceof Unreachable)) throw error;
      this.trouble = error.message;
    }
    return this.trouble === undefined;
  }

  private async poll(): Promise<void> {
    const { node, run } = this;
    if (this.trouble === undefined && this.boot !== undefined) {
      await node.call("collect", { run: run.id, cursor: node.cursor, fresh: false });
    } else {
      await node.call("status", {});
    }
  }

  /** Joins the node if it is not in the run. */
  private async admit(): Promise<void> {
    const { node, run } = this;
    const isOurs = node.member?.run === run.id;
    if (isOurs && node.member?.phase === "stopped") {
      throw new RunError(`another conductor has stopped ${node.name}; run one at a time`);
    }
    if (isOurs && node.member?.boot === this.boot) return;
    if (this.boot !== undefined) {
      if (node.member && !isOurs) {
        throw new RunError(`another conductor has taken ${node.name}; run one at a time`);
      }
      if (run.isArming && this.held?.kind !== "restart") {
        run.failFidelity(
          `${node.name} restarted unplanned, and was back at ${seconds(Math.max(0, run.nowMs))}`,
        );
      }
      this.forget(Math.max(0, run.nowMs));
    }
    const { restarts } = this;
    await node.call("join", { run: run.id, restarts, traceImsi: run.job.traceImsi });
    this.boot = node.member?.boot;
  }

  private forget(atMs: number): void {
    if (this.run.nowMs >= 0) {
      this.run.job.onSnapshot({ node: this.node.name, boot: "down", atMs, readings: [] });
      this.restarts++;
    }
    this.boot = this.peersTold = this.clock = undefined;
  }

  private async keepTime(): Promise<void> {
    const { node, run } = this;
    const phase = node.member?.phase;
    // Measured once the node is ready, when start-up no longer stretches the round trips.
    if (!run.isArming && !node.member?.ready) return;
    const isStale = performance.now() - (this.clock?.measuredAtMs ?? -Infinity) > CLOCK_CHECK_MS;
    if (isStale || this.clock === undefined) {
      this.clock = { ...(await node.measureClock()), measuredAtMs: performance.now() };
    }
    if (run.originMs === undefined) {
      if (run.isArming && phase === "joined") await node.call("arm", { run: run.id });
      return;
    }
    const originMs = run.originMs + this.clock.offsetMs;
    const driftMs = Math.abs(originMs - (node.member?.originMs ?? originMs));
    if (phase === "joined" || driftMs > this.clock.errorMs + 1) {
      await node.call("clock", { run: run.id, originMs });
    }
    if (this.held) this.checkLateness(`came back from its ${this.held.kind}`, this.held.untilMs);
    this.held = undefined;
  }

  private async connect(): Promise<void> {
    const peers = this.dialled.flatMap((peer): ControlRequest<"connect">["peers"] => {
      const address = this.run.linkAddresses.get(peer);
      return address === undefined ? [] : [[peer, address]];
    });
    const told = JSON.stringify(peers);
    if (told === this.peersTold) return;
    await this.node.call("connect", { run: this.run.id, peers });
    if (this.peersTold === undefined) this.announce();
    this.peersTold = told;
  }

  /** Not before its links are open, or its peers would dial in vain and back off. */
  private announce(): void {
    const { name, location, member } = this.node;
    this.run.linkAddresses.set(name, { host: location.linkHost, port: member?.linkPort ?? 0 });
    if (this.run.isArming) this.run.wakeAll();
  }

  private async haltIfDue(): Promise<void> {
    const { node, run } = this;
    const halt = this.halts[0];
    if (halt === undefined || halt.atMs > run.nowMs) return;
    if (halt.kind === "restart") node.location.expectDeath?.();
    const request = { run: run.id, cursor: node.cursor, fault: halt.index };
    await node.call("halt", request);
    this.halts.shift();
    this.held = halt;
    this.checkLateness(`began its ${halt.kind}`, halt.atMs);
    if (halt.kind === "restart") this.forget(node.member?.nowMs ?? run.nowMs);
  }

  private checkLateness(what: string, dueMs: number): void {
    const lateMs = this.run.nowMs - dueMs;
    if (lateMs <= FAULT_LATENESS_MS_MAX) return;
    this.run.failFidelity(`${this.node.name} ${what} ${seconds(lateMs)} late`);
  }
}
