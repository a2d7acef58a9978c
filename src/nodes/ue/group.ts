import type { Counter, Metric } from "../../kernel/instruments.js";
import { firstPdn, type Bearers } from "../../protocol/bearers.js";
import { startCellOf } from "../common/provisioning.js";
import { RequestLedger } from "../common/request-ledger.js";
import { accessMetrics, groupMetrics } from "../metrics.js";
import type { DeviceTimers, GroupSettings, Restraint } from "../settings.js";
import type { SwarmCore } from "./core.js";
import type { Random } from "../../kernel/random.js";
import { timersMs } from "../../protocol/timers.js";

/** With more pairs of group and cell than this, the access metrics are not split by cell. */
const LABELLED_PAIRS_MAX = 1_500;

export type AccessCounters = Record<Exclude<keyof typeof accessMetrics, "backlog">, Counter> & {
  backlog: number;
};

/** This swarm's share of a device group, and what is measured of it. */
export class Group {
  readonly firstIndex: number;
  readonly firstPdn: Bearers;
  readonly ledger: RequestLedger;
  registered = 0;
  connected = 0;
  held = 0;
  readonly updates: Counter;
  readonly paged: Counter;
  readonly handovers: Counter;
  readonly reboots: Counter;
  private readonly jitter: Random;
  private readonly pdnsById = new Map<number, Bearers>();
  private readonly rejects = new Map<string, Counter>();
  private readonly access = new Map<number, AccessCounters>();
  private readonly splitByCell: boolean;

  constructor(
    private readonly core: SwarmCore,
    readonly settings: GroupSettings,
  ) {
    const { env, network, subscribers } = core;
    const { instruments } = env;
    this.firstIndex = subscribers.firstIndexOf(settings);
    this.firstPdn = firstPdn(settings.apn);
    this.ledger = new RequestLedger(settings, env, core.windows, (offset) => this.owns(offset));
    const labels = { group: settings.name };
    instruments.gauge(groupMetrics.registered, () => this.registered, labels);
    instruments.gauge(groupMetrics.connected, () => this.connected, labels);
    instruments.gauge(groupMetrics.held, () => this.held, labels);
    this.updates = instruments.counter(groupMetrics.updates, labels);
    this.paged = instruments.counter(groupMetrics.paged, labels);
    this.handovers = instruments.counter(groupMetrics.handovers, labels);
    this.reboots = instruments.counter(groupMetrics.reboots, labels);
    this.jitter = env.random.stream(`timers/${settings.name}`);
    this.rejectsWith("emm-22");
    this.splitByCell = network.groups.length * network.cells.length <= LABELLED_PAIRS_MAX;
    if (network.radio.model === "ideal") return;
    for (const [offset, cell] of settings.cells.entries())
      if (this.owns(offset)) this.accessIn(cell);
  }

  owns(offset: number): boolean {
    return startCellOf(this.core.network, this.settings, offset).swarm === this.core.name;
  }

  ignores(restraint: Restraint): boolean {
    return this.settings.ignores?.includes(restraint) === true;
  }

  /** How long this run of a timer lasts. */
  timerMs(name: Exclude<keyof DeviceTimers, "jitter">): number {
    const { timers } = this.settings;
    if (timers === undefined) return timersMs[name];
    return timers[name] * this.jitter.between(1 - timers.jitter, 1 + timers.jitter);
  }

  /** The bearers after an attach. They go by the APN asked for, whatever the network calls it. */
  pdnWithId(bearerId: number): Bearers {
    const { apn } = this.settings;
    const bearers = this.pdnsById.get(bearerId) ?? [{ bearerId, linkedBearerId: bearerId, apn }];
    this.pdnsById.set(bearerId, bearers);
    return bearers;
  }

  rejectsWith(cause: string): Counter {
    const labels = { group: this.settings.name, cause };
    const counter =
      this.rejects.get(cause) ?? this.core.env.instruments.counter(groupMetrics.rejects, labels);
    this.rejects.set(cause, counter);
    return counter;
  }

  accessIn(cell: number): AccessCounters {
    const key = this.splitByCell ? cell : 0;
    return this.access.get(key) ?? this.addAccess(key);
  }

  private addAccess(key: number): AccessCounters {
    const { instruments } = this.core.env;
    const labels = { group: this.settings.name, cell: key === 0 ? "all" : String(key) };
    const counter = (metric: Metric): Counter => instruments.counter(metric, labels);
    const counters = {
      started: counter(accessMetrics.started),
      preambles: counter(accessMetrics.preambles),
      granted: counter(accessMetrics.granted),
      failed: counter(accessMetrics.failed),
      retransmissions: counter(accessMetrics.retransmissions),
      barred: counter(accessMetrics.barred),
      rejected: counter(accessMetrics.rejected),
      backlog: 0,
    };
    instruments.gauge(accessMetrics.backlog, () => counters.backlog, labels);
    this.access.set(key, counters);
    return counters;
  }
}
