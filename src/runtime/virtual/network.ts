import Denque from "denque";
import type { TraceEvent } from "../../kernel/node.js";
import { TimerQueue } from "../../kernel/timer-queue.js";
import { formatDuration } from "../../kernel/units.js";
import type { Snapshot } from "../../results/snapshot.js";
import type { Fault, VariantPlan } from "../../scenario/plan.js";
import { RunError } from "../runtime.js";
import { Agenda } from "./agenda.js";
import { FaultDriver } from "./faults.js";
import { Host, type LogLine, type NodeFactory, type World } from "./host.js";
import { Link, type Port } from "./link.js";

const READY_WITHIN_MS = 120_000;

/** A scheme that loops without delay would hang the run; no honest burst comes near these. */
const EVENTS_PER_INSTANT_MAX = { base: 2_000_000, perDevice: 200 };

export interface VirtualNetworkOptions {
  readonly plan: VariantPlan;
  readonly createNode: NodeFactory;
  readonly traceImsi?: string;
  /** From `sample`, and from a node that is killed. */
  onSnapshot(snapshot: Snapshot): void;
  onTrace?(event: TraceEvent): void;
  onLog?(line: LogLine): void;
  /** Sees each message that leaves a node's link, and says whether it goes on to its peer. */
  tap?(from: string, to: string, message: Uint8Array): boolean;
}

/**
 * All nodes of a variant on one event queue. Within one instant, messages go first, in the order
 * sent; then the network's own timers (delayed messages, faults); then each node's timers, in the
 * order of the plan's nodes; then those set by lot. After any timer, its messages and their answers come next.
 */
export class VirtualNetwork {
  readonly clock = new TimerQueue();
  private readonly hosts: Host[];
  private readonly hostsByName: ReadonlyMap<string, Host>;
  private readonly links: Link[];
  private readonly agenda: Agenda;
  private readonly faults: FaultDriver;
  /** Messages that arrive in this instant, and where: two queues save an object for each. */
  private readonly messages = new Denque<Uint8Array>();
  private readonly destinations = new Denque<Port>();
  private readonly eventsPerInstantMax: number;
  private eventsThisInstant = 0;
  private busy: Host | undefined;

  constructor(private readonly options: VirtualNetworkOptions) {
    const { plan, traceImsi } = options;
    const world: World = {
      seed: plan.seed,
      clock: this.clock,
      createNode: options.createNode,
      transmit: (from, message) => this.transmit(from, message),
      schedule: (host, timers) =>
        this.agenda.set(host.index, timers?.nextDueMs ?? Infinity, timers?.nextRank),
      log: (line) => options.onLog?.(line),
      trace: (event) => options.onTrace?.(event),
    };
    this.agenda = new Agenda(plan.nodes.length);
    this.hosts = plan.nodes.map(
      (node, index) => new Host(index, { ...node, traceImsi: traceImsi ?? node.traceImsi }, world),
    );
    this.hostsByName = new Map(this.hosts.map((host) => [host.name, host]));
    this.links = plan.links.map(
      (link) => new Link(link, this.host(link.from), this.host(link.to), this.clock),
    );
    this.faults = new FaultDriver(
      this.clock,
      (name) => this.host(name),
      (snapshot) => options.onSnapshot(snapshot),
    );
    const devices = plan.network.groups.reduce((sum, group) => sum + group.count, 0);
    const { base, perDevice } = EVENTS_PER_INSTANT_MAX;
    this.eventsPerInstantMax = base + perDevice * devices;
  }

  get nowMs(): number {
    return this.clock.nowMs;
  }

  /** Infinity when nothing is left to happen. */
  get nextEventMs(): number {
    if (!this.messages.isEmpty()) return this.nowMs;
    return Math.min(this.clock.nextDueMs, this.agenda.firstDueMs);
  }

  /** The node that was called last, which is the one to blame for an exception. */
  get busyNode(): string | undefined {
    return this.busy?.name;
  }

  host(name: string): Host {
    const host = this.hostsByName.get(name);
    if (host === undefined) throw new RangeError(`the network has no node ${name}`);
    return host;
  }

  /** Boots the nodes, lets them talk until all are ready, and starts them at time 0. */
  start(): void {
    for (const host of this.hosts) (this.busy = host).boot();
    this.busy = undefined;
    for (const link of this.links) link.connect();
    this.advanceTo(0);
    while (!this.hosts.every((host) => host.node?.isReady())) {
      if (this.nextEventMs > READY_WITHIN_MS) throw this.neverReady();
      this.advanceTo(this.nextEventMs);
    }
    for (const host of this.hosts) host.rebase();
    this.clock.rebase(0);
    for (const fault of this.options.plan.faults) this.addFault(fault);
    for (const host of this.hosts) {
      (this.busy = host).call((node) => node.start({ rejoining: false }));
    }
  }

  /** Runs all that is due by `timeMs`. Gives false if it stopped short, after `eventsMax` events. */
  advanceTo(timeMs: number, eventsMax = Infinity): boolean {
    const { clock, agenda, messages, destinations } = this;
    for (let events = 0; events < eventsMax; events++) {
      if (++this.eventsThisInstant > this.eventsPerInstantMax) throw this.stuck();
      const message = messages.shift();
      const port = destinations.shift();
      if (message !== undefined && port !== undefined) {
        this.busy = port.host;
        port.deliver(message);
        continue;
      }
      const ownDueMs = clock.nextDueMs;
      const dueMs = Math.min(ownDueMs, agenda.firstDueMs);
      if (dueMs > timeMs || dueMs === Infinity) {
        this.moveTo(timeMs);
        return true;
      }
      this.moveTo(dueMs);
      if (dueMs === ownDueMs) {
        this.busy = undefined;
        clock.fireNext(dueMs);
      } else {
        this.busy = this.hosts[agenda.first];
        this.busy?.fireTimer();
      }
    }
    return false;
  }

  /** A node that is down has nothing under way. One that is paused cannot say. */
  isSettled(): boolean {
    return this.hosts.every((host) => !host.isPaused && (host.node?.isSettled() ?? true));
  }

  sample(): void {
    for (const host of this.hosts) this.options.onSnapshot((this.busy = host).snapshot());
  }

  addFault(fault: Fault): void {
    this.faults.schedule(fault);
  }

  /** Hands `to` a message as if from `from`, past any impairment and the tap. */
  inject(from: string, to: string, message: Uint8Array): void {
    const port = this.host(to).ports.get(from);
    if (port === undefined) throw new RangeError(`${to} has no link to ${from}`);
    this.destinations.push(port);
    this.messages.push(message);
  }

  private transmit(from: Port, message: Uint8Array): void {
    if (!from.admit(message)) return;
    if (this.options.tap?.(from.host.name, from.peer, message) === false) return;
    if (this.messages.length > this.eventsPerInstantMax) throw this.stuck();
    this.destinations.push(from.opposite);
    this.messages.push(message);
  }

  private moveTo(timeMs: number): void {
    if (timeMs <= this.clock.nowMs) return;
    this.clock.nowMs = timeMs;
    this.eventsThisInstant = 0;
  }

  private neverReady(): RunError {
    const waiting = this.hosts.filter((host) => !host.node?.isReady()).map((host) => host.name);
    return new RunError(
      `not ready after ${formatDuration(READY_WITHIN_MS)} of virtual time: ` +
        `${waiting.slice(0, 10).join(", ")}. Does a link lose or delay nearly everything?`,
    );
  }

  private stuck(): RunError {
    return new RunError(
      `virtual time is stuck at ${formatDuration(this.nowMs)} after ` +
        `${this.eventsPerInstantMax} events, the last in ${this.busyNode ?? "a link"}. ` +
        "Does a scheme set a timer or answer a message for ever with no delay?",
    );
  }
}
