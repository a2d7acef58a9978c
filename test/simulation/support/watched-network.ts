import assert from "node:assert/strict";
import type { Labels, Metric, Reading } from "../../../src/kernel/instruments.js";
import { createNode } from "../../../src/nodes/create-node.js";
import {
  accessMetrics,
  cellMetrics,
  groupMetrics,
  mmeMetrics,
} from "../../../src/nodes/metrics.js";
import { Swarm } from "../../../src/nodes/ue/swarm.js";
import type { Snapshot } from "../../../src/results/snapshot.js";
import {
  VirtualNetwork,
  type VirtualNetworkOptions,
} from "../../../src/runtime/virtual/network.js";
import type { VariantPlan } from "../../../src/scenario/plan.js";
import { ALWAYS_BARRING } from "./scheme-options.js";

/** Far more than these few devices need in any one stretch, unless something never rests. */
const EVENTS_PER_STRETCH_MAX = 1_500_000;
const REST_STEP_MS = 30_000;
/** A scheme may keep a timer for as long as a back-off that it gave can run, which is 30 min. */
const REST_STEPS_MAX = 70;

const EMPTY_AT_REST = [
  groupMetrics.pending,
  groupMetrics.connected,
  groupMetrics.held,
  accessMetrics.backlog,
  cellMetrics.connections,
  cellMetrics.pagesWaiting,
  cellMetrics.mmesOverloaded,
  mmeMetrics.connections,
  mmeMetrics.queueLength,
  mmeMetrics.overloaded,
];

function sum(readings: readonly Reading[], { name }: Metric, labels: Labels = {}): number {
  let total = 0;
  for (const reading of readings) {
    if (reading.name !== name || reading.kind === "histogram") continue;
    if (Object.keys(labels).every((key) => reading.labels[key] === labels[key])) {
      total += reading.value;
    }
  }
  return total;
}

/** The real nodes in virtual time, with the invariants checked at every stop. */
export class WatchedNetwork {
  readonly network: VirtualNetwork;
  readonly devices: number;
  private readonly latest = new Map<string, Snapshot>();

  constructor(
    readonly plan: VariantPlan,
    options: Partial<VirtualNetworkOptions> = {},
  ) {
    this.devices = plan.network.groups.reduce((all, { count }) => all + count, 0);
    const onSnapshot = (snapshot: Snapshot) => this.check(snapshot);
    this.network = new VirtualNetwork({ plan, createNode, onSnapshot, ...options });
  }

  advanceTo(timeMs: number, { check = true } = {}): void {
    const { network } = this;
    const reached = network.advanceTo(timeMs, EVENTS_PER_STRETCH_MAX);
    assert(reached, `the network never rests: ${network.busyNode} is still busy`);
    if (check) network.sample();
  }

  /** Of the nodes' present lives, as of the last stop. */
  total(metric: Metric, labels?: Labels): number {
    const snapshots = [...this.latest.values()];
    return snapshots.reduce((all, { readings }) => all + sum(readings, metric, labels), 0);
  }

  /** No scenario can end a walk, and hours of it would cost more than the storm. */
  stopWalks(): void {
    for (const { name } of this.plan.nodes) {
      const { node } = this.network.host(name);
      if (node instanceof Swarm) node["mobility"]["step"] = () => undefined;
    }
  }

  /** Runs to `untilMs`, by when each device of the groups must have had one request succeed. */
  expectRound(what: string, untilMs: number, groups: readonly string[]): void {
    const succeeded = (group: string) => this.total(groupMetrics.succeeded, { group });
    const before = groups.map(succeeded);
    this.advanceTo(untilMs);
    for (const [at, group] of groups.entries()) {
      const { count } = this.plan.network.groups.find(({ name }) => name === group)!;
      const served = succeeded(group) - before[at]!;
      assert(served === count, `no recovery: ${served} of ${count} ${what} of ${group} succeeded`);
    }
  }

  /** A periodic update may be under way, so this waits for a quiet moment. */
  expectRest(): void {
    for (let step = 0; step < REST_STEPS_MAX && this.leftOver().length > 0; step++) {
      this.advanceTo(this.network.nowMs + REST_STEP_MS);
    }
    const left = this.leftOver();
    assert(left.length === 0, `left over: ${left.join("; ")}`);
  }

  private leftOver(): string[] {
    const { cells, groups, mme } = this.plan.network;
    const walks = groups.filter(({ moveEveryMs }) => moveEveryMs !== undefined).length;
    const bars = this.plan.nodes[0]?.schemes.some(({ scheme }) =>
      ALWAYS_BARRING.includes(scheme.name),
    );
    const byDesign: Record<string, number> = {
      swarm: walks + (bars ? cells.length : 0),
      enb: bars ? 1 : 0,
    };
    return this.plan.nodes.flatMap(({ name, role }) => {
      const readings = this.latest.get(name)?.readings ?? [];
      const left = EMPTY_AT_REST.filter((metric) => sum(readings, metric) !== 0).map(
        (metric) => `${name} has ${metric.name} ${sum(readings, metric)}`,
      );
      const contexts = sum(readings, mmeMetrics.contexts);
      if (contexts !== sum(readings, mmeMetrics.registered))
        left.push(`${name} has half a context`);
      // T3412 in each device, and the implicit detach in each context and for those never heard.
      const registered = contexts + sum(readings, groupMetrics.registered) + Number(role === "mme");
      const due = (mme.t3412Ms < Infinity ? registered : 0) + (byDesign[role] ?? 0);
      const { timerCount } = this.network.host(name);
      if (timerCount > due) left.push(`${name} has ${timerCount - due} timers`);
      return left;
    });
  }

  private check(snapshot: Snapshot): void {
    const { node, boot, readings } = snapshot;
    // An idle node's snapshot is empty.
    if (readings.length === 0 && this.latest.get(node)?.boot === boot) return;
    this.latest.set(node, snapshot);
    for (const { kind, name, value } of readings) {
      if (kind === "histogram" || (value >= 0 && value < Infinity)) continue;
      assert.fail(`${node} has ${name} ${value}`);
    }
    const total = (metric: Metric, labels?: Labels) => sum(readings, metric, labels);
    const atMost = (metric: Metric, most: number, labels?: Labels) => {
      const value = total(metric, labels);
      assert(value <= most, `${node} has ${metric.name} ${value}, over ${most}`);
    };
    for (const { name: group, count } of this.plan.network.groups) {
      const { requested, succeeded, failed, skipped, pending, registered, connected } =
        groupMetrics;
      const outcomes = [succeeded, failed, skipped, pending].map((each) => total(each, { group }));
      const missing = outcomes.reduce((left, some) => left - some, total(requested, { group }));
      assert(missing === 0, `${node} cannot account for ${missing} requests of ${group}`);
      for (const each of [registered, connected, groupMetrics.held, accessMetrics.backlog]) {
        atMost(each, count, { group });
      }
    }
    atMost(mmeMetrics.contexts, this.devices);
    atMost(mmeMetrics.registered, total(mmeMetrics.contexts));
    atMost(mmeMetrics.queueLength, this.plan.network.mme.queueLengthMax);
    const refused = total(mmeMetrics.rejected) + total(mmeMetrics.dropped);
    atMost(mmeMetrics.served, total(mmeMetrics.received) - refused);
  }
}
