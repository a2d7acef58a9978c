import { InstrumentRegistry } from "../../kernel/instruments.js";
import type { LogFields, Node, NodeEnv, TraceEvent } from "../../kernel/node.js";
import { Random } from "../../kernel/random.js";
import { runtimeMetrics } from "../../kernel/runtime-metrics.js";
import { TimerQueue } from "../../kernel/timer-queue.js";
import type { NodeSettings } from "../../nodes/node-settings.js";
import type { Snapshot } from "../../results/snapshot.js";
import type { Impairment } from "../../scenario/plan.js";
import { ImpairedLinks } from "../impairment.js";
import type { Port } from "./link.js";

/** What a paused node's socket holds for it. One more message is dropped. */
export const PAUSED_MESSAGES_MAX = 100_000;

export type NodeFactory = (settings: NodeSettings, env: NodeEnv) => Node;

export interface LogLine {
  readonly atMs: number;
  readonly node: string;
  readonly level: "info" | "warn";
  readonly message: string;
  readonly fields?: LogFields;
}

/** The network, as a host sees it. */
export interface World {
  readonly seed: number;
  /** The network's time, and the timers that outlive any node: delays, liveness and faults. */
  readonly clock: TimerQueue;
  readonly createNode: NodeFactory;
  transmit(from: Port, message: Uint8Array): void;
  /** Says when the host next has a timer to fire, if its timers run. */
  schedule(host: Host, timers: TimerQueue | undefined): void;
  log(line: LogLine): void;
  trace(event: TraceEvent): void;
}

/** One life of a node, from its boot until it is killed. */
interface Life {
  readonly node: Node;
  readonly clock: TimerQueue;
  readonly instruments: InstrumentRegistry;
  readonly links: ImpairedLinks;
}

type Call = (node: Node) => void;

/** Stands in for a node's process: it can be booted, paused and killed. */
export class Host {
  readonly name: string;
  readonly ports = new Map<string, Port>();
  /** How often the node has been killed. */
  restarts = 0;
  /** Whether the instruments may read otherwise than in the last snapshot. */
  mayHaveChanged = true;
  private life: Life | undefined;
  /** While paused, the calls that wait for the node. */
  private held: Call[] | undefined;
  private readonly impairments = new Map<{ peer: string; added: Impairment }, () => void>();

  constructor(
    readonly index: number,
    readonly settings: NodeSettings,
    private readonly world: World,
  ) {
    this.name = settings.name;
  }

  get node(): Node | undefined {
    return this.life?.node;
  }

  get isPaused(): boolean {
    return this.held !== undefined;
  }

  get isRunning(): boolean {
    return this.life !== undefined && this.held === undefined;
  }

  get timerCount(): number {
    return this.life?.clock.size ?? 0;
  }

  boot(): void {
    const { world, name, restarts, ports } = this;
    const clock = new TimerQueue(world.clock.nowMs);
    const instruments = new InstrumentRegistry();
    const random = new Random(`${world.seed}/${name}/${restarts}`);
    const send = (peer: string, message: Uint8Array): void => {
      const port = ports.get(peer);
      // What a node still held back for a link's delay dies with it, as in a live run.
      if (port !== undefined && this.restarts === restarts) world.transmit(port, message);
    };
    const links = new ImpairedLinks({
      node: name,
      links: [...ports.values()].map((port) => port.link.plan),
      clock: world.clock,
      random,
      instruments,
      inner: { send },
    });
    for (const fault of this.impairments.keys()) {
      this.impairments.set(fault, links.impair(fault.peer, fault.added));
    }
    for (const port of ports.values()) port.measureWith(instruments);
    instruments.gauge(runtimeMetrics.timers, () => clock.size);
    const logAt = (level: LogLine["level"]) => (message: string, fields?: LogFields) =>
      world.log({ atMs: clock.nowMs, node: name, level, message, fields });
    const node = world.createNode(this.settings, {
      clock,
      random,
      links,
      instruments,
      log: { info: logAt("info"), warn: logAt("warn") },
      trace: (event) => world.trace(event),
    });
    this.life = { node, clock, instruments, links };
    this.reschedule();
  }

  kill(): void {
    this.life = undefined;
    this.held = undefined;
    this.restarts++;
    for (const port of this.ports.values()) port.isUp = false;
    this.reschedule();
  }

  pause(): void {
    if (this.life !== undefined) this.held ??= [];
    this.reschedule();
  }

  /** Overdue timers fire at their own times, and then the node reads what came meanwhile. */
  resume(): void {
    const { held, life } = this;
    if (held === undefined || life === undefined) return;
    this.held = undefined;
    life.clock.advanceTo(this.world.clock.nowMs);
    for (const call of held) call(life.node);
    this.reschedule();
  }

  call(call: Call): void {
    if (this.life === undefined) return;
    this.mayHaveChanged = true;
    if (this.held !== undefined) return void this.held.push(call);
    this.life.clock.nowMs = this.world.clock.nowMs;
    call(this.life.node);
    this.reschedule();
  }

  /** Says whether there was room for the message. This is `call` without the closure. */
  receive(peer: string, message: Uint8Array): boolean {
    const { life, held } = this;
    if (life === undefined) return false;
    this.mayHaveChanged = true;
    if (held !== undefined) return this.hold(held, peer, message);
    life.clock.nowMs = this.world.clock.nowMs;
    life.node.receive(peer, message);
    this.world.schedule(this, life.clock);
    return true;
  }

  fireTimer(): void {
    this.life?.clock.fireNext(this.world.clock.nowMs);
    this.reschedule();
  }

  /** Makes the present time 0. */
  rebase(): void {
    if (this.life === undefined) return;
    this.life.clock.nowMs = this.world.clock.nowMs;
    this.life.clock.rebase(0);
    this.reschedule();
  }

  /** Lasts through restarts, until the result is called. */
  impair(peer: string, added: Impairment): () => void {
    const fault = { peer, added };
    this.impairments.set(fault, this.life?.links.impair(peer, added) ?? (() => undefined));
    return () => {
      this.impairments.get(fault)?.();
      this.impairments.delete(fault);
    };
  }

  /** An idle node's has no readings, so that it costs nothing to take or to record. */
  snapshot(): Snapshot {
    const { life, name: node } = this;
    const atMs = this.world.clock.nowMs;
    if (life === undefined) return { node, boot: "down", atMs, readings: [] };
    if (this.held === undefined) life.clock.nowMs = atMs;
    const readings = this.mayHaveChanged ? life.instruments.read() : [];
    // A scheme's gauge may follow the clock.
    this.mayHaveChanged = readings.some(
      ({ kind, labels }) => kind === "gauge" && "scheme" in labels,
    );
    return { node, boot: String(this.restarts), atMs, readings };
  }

  private hold(held: Call[], peer: string, message: Uint8Array): boolean {
    if (held.length >= PAUSED_MESSAGES_MAX) return false;
    held.push((node) => node.receive(peer, message));
    return true;
  }

  private reschedule(): void {
    this.mayHaveChanged = true;
    this.world.schedule(this, this.held === undefined ? this.life?.clock : undefined);
  }
}
