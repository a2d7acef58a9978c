import { randomUUID } from "node:crypto";
import { InstrumentRegistry, type Reading } from "../../../kernel/instruments.js";
import type { ChoreProgress, Links, Log, Node } from "../../../kernel/node.js";
import { Random } from "../../../kernel/random.js";
import { runtimeMetrics } from "../../../kernel/runtime-metrics.js";
import { createNode } from "../../../nodes/create-node.js";
import { SchemeError } from "../../../nodes/hooks/scheme-error.js";
import type { NodeSettings } from "../../../nodes/node-settings.js";
import type { LinkPlan, VariantPlan } from "../../../scenario/plan.js";
import { freshSchemes } from "../../../scenario/scheme-copies.js";
import type { Capture } from "../../capture/capture.js";
import { ImpairedLinks } from "../../impairment.js";
import { type InstanceStatus, Refusal, type ControlRequest } from "../control/protocol.js";
import { scheduleLocalFaults } from "./local-faults.js";
import { ProcessMeter } from "./process-meter.js";
import { SampleLog } from "./sample-log.js";
import { WallClock } from "./wall-clock.js";
import type { Address } from "../../../scenario/address.js";
import { hasExternalMme } from "../../../nodes/settings.js";
import { NodeLinks } from "./node-links.js";

/** Messages that may wait for a node that is behind. A datagram past this counts as lost. */
const MESSAGES_WAITING_MAX = 500_000;

/** An origin that no armed node will reach. */
const NEVER_MS = 1e12;

const NO_CHORE: ChoreProgress = { done: 0, total: 0, isOver: true };

export interface InstanceOptions {
  readonly plan: VariantPlan;
  readonly settings: NodeSettings;
  readonly linkAddress: Address;
  readonly log: Log;
  /** Takes every message that goes onto a link. */
  readonly capture?: Capture;
}

/** One boot of a node in one run: the node, and all that it is handed. */
export class NodeInstance {
  readonly boot = randomUUID();
  readonly samples = new SampleLog();
  readonly clock = new WallClock((error) => this.fail(error));
  private phase: InstanceStatus["phase"] = "joined";
  private failure: InstanceStatus["failure"];
  private readonly instruments = new InstrumentRegistry();
  private readonly meter = new ProcessMeter(this.instruments);
  private readonly links: readonly LinkPlan[];
  private readonly impaired: ImpairedLinks;
  private readonly random: Random;
  private node: Node | undefined;
  private sockets: NodeLinks | undefined;
  /** An external MME is warmed up before the run, and its devices detach after it. */
  private readonly hasChores: boolean;
  private hangingUp: { isOver: boolean } | undefined;
  private withheld: (() => void)[] | undefined;
  private messagesWaiting = 0;
  /** What a node that works on after the run shows, so that its metrics match the result. */
  private finalReadings: Reading[] | undefined;

  constructor(
    private readonly options: InstanceOptions,
    readonly joining: ControlRequest<"join">,
  ) {
    const { plan, settings } = options;
    const { name } = settings;
    this.links = plan.links.filter(({ from, to }) => from === name || to === name);
    this.hasChores = hasExternalMme(plan.network);
    this.random = new Random(`${plan.seed}/${name}/${joining.restarts}`);
    const inner: Links = { send: (peer, message) => this.send(peer, message) };
    const { links, random, instruments } = this;
    const clock = this.clock.timers;
    this.impaired = new ImpairedLinks({ node: name, links, clock, random, instruments, inner });
    instruments.gauge(runtimeMetrics.timers, () => clock.size);
  }

  async open(): Promise<void> {
    const { settings, linkAddress, log, capture } = this.options;
    const { clock, links, instruments, random } = this;
    const schemes = await freshSchemes(settings.schemes);
    this.sockets = await NodeLinks.open({
      capture,
      node: settings.name,
      networkId: this.joining.run,
      listen: linkAddress,
      mmeAddress: settings.role === "enb" ? settings.network.mmes[0]?.address : undefined,
      links,
      instruments,
      log,
      events: {
        onMessages: (peer, messages) => this.receive(peer, messages),
        onPeerUp: (peer) => clock.enter(() => this.node?.peerUp(peer)),
        onPeerDown: (peer) => clock.enter(() => this.node?.peerDown(peer)),
      },
    });
    const own = {
      traceImsi: this.joining.traceImsi,
      userPlaneAddress: this.sockets.userPlaneAddress,
    };
    const nodeLinks: Links = {
      send: (peer, message) =>
        // An association that the node has dialled itself is no link of the plan.
        peer.includes("/") ? this.send(peer, message) : this.impaired.send(peer, message),
      dialMme: (peer, mme) => this.sockets?.dialMme(peer, mme),
      hangUp: (peer) => this.sockets?.hangUp(peer),
    };
    const trace = this.samples.trace.bind(this.samples);
    const env = { clock: clock.timers, random, links: nodeLinks, instruments, log, trace };
    clock.enter(() => {
      this.node = createNode({ ...settings, schemes, ...own }, env);
    });
  }

  connect(peers: ControlRequest<"connect">["peers"]): void {
    const { name } = this.options.settings;
    for (const [peer] of peers) {
      if (this.links.some(({ from, to }) => from === name && to === peer)) continue;
      throw new Refusal(400, `${name} does not dial ${peer}`);
    }
    this.sockets?.connect(peers);
  }

  /** Begins the chore, if it is this node's and has not begun, and says how far it is. */
  chore(name: ControlRequest<"chore">["name"]): ChoreProgress {
    let progress = NO_CHORE;
    if (name === "hang-up") {
      this.hangingUp ??= this.hangUp();
      return { ...progress, ...this.hangingUp };
    }
    this.catchUp();
    this.clock.guard(() => (progress = this.node?.chore?.(name) ?? progress));
    this.catchUp();
    return progress;
  }

  /** Every node is armed before any runs, so none gets a message of the run before its start. */
  arm(): void {
    if (this.phase !== "joined") return;
    this.phase = "armed";
    if (this.hasChores) this.meter.reset();
    this.clock.rebase(performance.now() + NEVER_MS);
    const withheld: (() => void)[] = (this.withheld = []);
    this.clock.timers.at(0, () => {
      this.withheld = undefined;
      for (const send of withheld) send();
    });
    this.start(false);
  }

  setClock(originMs: number): void {
    const { phase } = this;
    if (phase === "joined" || phase === "armed") this.phase = "running";
    if (phase !== "joined") return this.clock.correct(originMs);
    this.clock.rebase(originMs);
    this.start(true);
  }

  /** A sample between two regular ones. */
  sampleNow(): void {
    if (this.phase !== "running") return;
    this.catchUp();
    this.clock.guard(() => this.samples.add(this.clock.timers.nowMs, this.read()));
  }

  /** The links stay open, so that no peer's last sample sees one go down. */
  stop(): void {
    this.sampleNow();
    this.end("stopped");
  }

  read(): Reading[] {
    return this.finalReadings ?? this.meter.read();
  }

  status(): InstanceStatus {
    this.catchUp();
    const { boot, phase, failure, node, clock } = this;
    return {
      run: this.joining.run,
      restarts: this.joining.restarts,
      boot,
      phase,
      linkPort: this.sockets?.port ?? 0,
      ready: !failure && this.sockets?.isConnected === true && (node?.isReady() ?? false),
      obstacle: this.sockets?.obstacle() ?? node?.obstacle?.(),
      settled: node?.isSettled() ?? true,
      originMs: clock.originMs,
      nowMs: clock.timers.nowMs,
      failure,
    };
  }

  fail(error: unknown): void {
    const known = error instanceof SchemeError || !(error instanceof Error);
    const name = error instanceof Error ? error.name : "Error";
    const message = error instanceof Error ? error.message : String(error);
    this.failure ??= { name, message };
    this.options.log.warn(known ? message : (error.stack ?? message));
  }

  async close(): Promise<void> {
    this.clock.stop();
    await this.sockets?.close();
  }

  private start(rejoining: boolean): void {
    const { clock, instruments } = this;
    const { plan, settings, log } = this.options;
    clock.enter(() => {
      instruments.gauge(runtimeMetrics.runTime, () => clock.timers.nowMs / 1000);
      this.node?.start({ rejoining });
      scheduleLocalFaults(plan, clock.timers, {
        name: settings.name,
        cut: (peer) => this.sockets?.cut(peer) ?? (() => undefined),
        impair: (peer, impairment) => this.impaired.impair(peer, impairment),
        setCapacity: (perSecond) => this.node?.setCapacity?.(perSecond),
      });
      this.sampleAt(Math.floor(clock.timers.nowMs / plan.sampleIntervalMs) + 1);
      clock.lag = instruments.histogram(runtimeMetrics.lag);
      log.info(rejoining ? "rejoined the run" : "started", {
        atMs: Math.round(clock.timers.nowMs),
      });
    });
  }

  private send(peer: string, message: Uint8Array): void {
    if (this.withheld) return void this.withheld.push(() => this.send(peer, message));
    this.sockets?.send(peer, message);
  }

  private end(phase: "over" | "stopped"): void {
    if (this.hasChores) this.finalReadings = this.read();
    else this.clock.stop();
    this.phase = phase;
  }

  private hangUp(): { isOver: boolean } {
    const state = { isOver: false };
    void Promise.resolve(this.sockets?.hangUpAll()).then(() => (state.isOver = true));
    return state;
  }

  private catchUp(): void {
    this.clock.enter(() => undefined);
  }

  private sampleAt(multiple: number): void {
    const { sampleIntervalMs, durationMs, drainMs } = this.options.plan;
    const { timers } = this.clock;
    const atMs = Math.min(multiple * sampleIntervalMs, durationMs + drainMs);
    const sample = (): void => {
      if (this.phase === "stopped") return;
      // Whatever else is due at this same time belongs to the interval that ends here.
      // The last lot waits for timers set by lot too, which a plain timer would starve.
      if (timers.nextDueMs <= timers.nowMs) return void timers.byLot(1, sample, undefined);
      this.samples.add(atMs, this.read());
      if (atMs < durationMs + drainMs) return this.sampleAt(multiple + 1);
      this.end("over");
    };
    timers.at(atMs, sample);
  }

  private receive(peer: string, messages: readonly Uint8Array[]): void {
    if (!this.hasChores && (this.phase === "over" || this.phase === "stopped")) return;
    if (this.messagesWaiting >= MESSAGES_WAITING_MAX) {
      return this.instruments.counter(runtimeMetrics.datagramsLost, { peer }).add();
    }
    this.messagesWaiting += messages.length;
    this.clock.enter(() => {
      this.messagesWaiting -= messages.length;
      for (const message of messages) this.node?.receive(peer, message);
    });
  }
}
