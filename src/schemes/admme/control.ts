import type { PartApi } from "../api.js";
import type { pb } from "../payloads.js";
import { Feedback } from "./feedback.js";
import { isAmount, isShare, read, send } from "./messages.js";
import { admmeMetrics } from "./metrics.js";
import { periodMsOf, type Options, type Threshold } from "./options.js";
import { overviewOf, type Overview } from "./overview.js";
import { Tree, type Site } from "./tree.js";

/** A site that falls silent for this many periods, unannounced, is taken to be down. */
const SILENT_PERIODS_MAX = 3.5;
/** How far into a period the reports of the last one are taken to be in. */
const GATHERING_SHARE = 0.25;
/** A resting site would not notice a lost call for reports, so it is made this often. */
const CALLS_MAX = 10;

interface Heard {
  readonly report: pb.AdmmeReport;
  readonly atMs: number;
}

/** Sums up the sites' reports and gives all sites one threshold. It sees no single UE. */
export class Control {
  private readonly tree: Tree;
  private readonly periodMs: number;
  private readonly heard = new Map<Site, Heard>();
  private rule: Threshold = "off";
  private feedback = new Feedback();
  /** The last period whose reports have begun to come. */
  private round = 0;
  /** After a restart, the feedback rule carries on from what the sites have. */
  private resuming: boolean;

  constructor(
    private readonly node: PartApi,
    options: Options,
  ) {
    const { clock, instruments, network } = node;
    this.tree = new Tree(network);
    this.periodMs = periodMsOf(options, network);
    instruments.gauge(admmeMetrics.threshold, () => this.threshold ?? 0);
    instruments.gauge(admmeMetrics.activity, () => this.overview().activity);
    instruments.gauge(admmeMetrics.switchRate, () => this.overview().switchRate);
    instruments.gauge(admmeMetrics.rtt, () => this.overview().rttMs / 1_000);
    instruments.gauge(admmeMetrics.fairness, () => this.overview().fairness);
    instruments.gauge(admmeMetrics.loadMax, () => this.overview().loadMax);

    if (options.policy === "attractor") {
      const { repeatEvery = Infinity } = options;
      this.rule = this.schedule(options, clock.nowMs - (clock.nowMs % repeatEvery));
    }
    this.resuming = this.rule === "feedback" && clock.nowMs > 0;
    this.callForReports(1);
  }

  receive(from: string, payload: Uint8Array): void {
    const { report } = read(payload);
    const site = this.tree.at(from);
    if (!report || site === undefined) return;
    const { sentMs, rttSumMs, activitySum } = report;
    const threshold = report.threshold ?? undefined;
    if (![sentMs, rttSumMs, activitySum].every(isAmount) || !isShare(threshold ?? 0)) return;
    if (sentMs < (this.reportOf(site)?.sentMs ?? 0)) return;
    const { clock } = this.node;
    this.heard.set(site, { report, atMs: clock.nowMs });
    if (this.resuming && threshold !== undefined) this.feedback.moveTo(threshold);
    this.resuming = false;
    if (threshold !== this.threshold) this.order(site);
    const round = Math.round(Math.min(sentMs, clock.nowMs) / this.periodMs);
    if (this.rule !== "feedback" || round <= this.round) return;
    this.round = round;
    clock.after(this.periodMs * GATHERING_SHARE, () => this.steer());
  }

  private get threshold(): number | undefined {
    if (this.rule === "feedback") return this.feedback.threshold;
    return this.rule === "off" ? undefined : this.rule;
  }

  private reportOf(site: Site): pb.AdmmeReport | undefined {
    const heard = this.heard.get(site);
    if (heard === undefined) return undefined;
    const silentMs = this.node.clock.nowMs - heard.atMs;
    const stands = heard.report.resting || silentMs < SILENT_PERIODS_MAX * this.periodMs;
    return stands ? heard.report : undefined;
  }

  private overview(): Overview {
    return overviewOf(this.tree, (site) => this.reportOf(site));
  }

  /** Sets the timers for the changes that count from `startMs`, and gives the rule for now. */
  private schedule(options: Options, startMs: number): Threshold {
    const { clock } = this.node;
    let rule = options.threshold;
    for (const { at, threshold } of options.changes) {
      if (startMs + at <= clock.nowMs) rule = threshold;
      else clock.at(startMs + at, () => this.change(threshold));
    }
    if (options.repeatEvery !== undefined) {
      const nextMs = startMs + options.repeatEvery;
      clock.at(nextMs, () => this.change(this.schedule(options, nextMs)));
    }
    return rule;
  }

  private callForReports(call: number): void {
    const unheard = this.tree.sites.filter((site) => !this.heard.has(site));
    for (const site of unheard) this.order(site, true);
    if (unheard.length === 0 || call === CALLS_MAX) return;
    this.node.clock.after(this.periodMs, () => this.callForReports(call + 1));
  }

  private change(rule: Threshold): void {
    this.rule = rule;
    this.feedback = new Feedback();
    this.resuming = false;
    for (const site of this.tree.sites) this.order(site);
  }

  private steer(): void {
    const before = this.threshold;
    this.feedback.endPeriod(this.overview());
    if (this.threshold !== before) for (const site of this.tree.sites) this.order(site);
  }

  private order({ name }: Site, report = false): void {
    const order = { threshold: this.threshold, report, keep: this.resuming };
    send(this.node, name, { order });
  }
}
