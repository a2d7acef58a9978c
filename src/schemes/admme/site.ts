import { CONTROL_NODE, type Counter, type MmeApi, type MmeHooks, type Placement } from "../api.js";
import { Ticker } from "./ticker.js";
import { isShare, read, send } from "./messages.js";
import { admmeMetrics } from "./metrics.js";
import { periodMsOf, probeGapMsOf, type Options } from "./options.js";
import { policies, type Policy } from "./policies.js";
import { RouteMonitor } from "./route-monitor.js";
import { lineOf, routeBetween, type Route, type Site, type Tree } from "./tree.js";
import { readState, UeState, writeState } from "./ue-state.js";

/** After this many reports with nothing to do, a site stops reporting and probing. */
const IDLE_REPORTS_MAX = 3;

/** The ADMMEs of one site: they place UEs, and report to the control node. */
class Admmes {
  readonly ues = new Map<number, UeState>();
  /** The UEs that another site has been asked to take, each with the ADMME that still holds it. */
  readonly leaving = new Map<number, number>();
  readonly monitor: RouteMonitor | undefined;
  private readonly routes = new Map<Site, Route>();
  private readonly policy: Policy;
  private readonly reports: Ticker;
  private readonly probes: Ticker;
  private readonly switches: Counter;
  /** A UE that has sent nothing yet is still in a cell under this site. */
  private readonly homeRttMs: number;
  private threshold: number | undefined;
  private switchesUnreported = 0;
  private idleReports = IDLE_REPORTS_MAX;

  constructor(
    private readonly mme: MmeApi,
    private readonly tree: Tree,
    private readonly site: Site,
    private readonly options: Options,
  ) {
    const { clock, instruments, random } = mme;
    this.policy = policies[options.policy]({
      options,
      tree,
      random,
      leavingFrom: (code) => this.leavingFrom(code),
    });
    this.monitor = this.policy.surveys ? new RouteMonitor(mme, site, options.load) : undefined;
    const periodMs = periodMsOf(options, mme.network);
    this.reports = new Ticker(clock, periodMs, () => this.endPeriod());
    this.probes = new Ticker(clock, probeGapMsOf(options, periodMs), () => this.probe());
    const below = tree.inTier("enb").find((enb) => lineOf(enb).includes(site));
    this.homeRttMs = this.routeFrom(below)?.configuredRttMs ?? 0;

    const { tier } = site;
    this.switches = instruments.counter(admmeMetrics.switches, { tier });
    for (const code of site.codes) {
      instruments.gauge(admmeMetrics.load, () => mme.registered(code), { tier, admme: `${code}` });
    }
    this.wake();
    this.report();
  }

  wake(): void {
    const wasResting = this.idleReports >= IDLE_REPORTS_MAX;
    this.idleReports = 0;
    if (!wasResting) return;
    this.reports.request();
    this.monitor?.probeUes();
    this.probe();
  }

  place({ device, mmeCode, enb, stamps }: Placement): number | undefined {
    const route = this.routeFrom(this.tree.at(enb));
    if (route === undefined) return undefined;
    this.wake();
    this.leaving.delete(device);
    let ue = this.ues.get(device);
    if (ue === undefined) this.ues.set(device, (ue = new UeState()));
    const reading = this.monitor?.read(route, stamps);
    const { threshold } = this;
    const chosen = this.policy.choose({ ue, mmeCode, route, reading, threshold }) ?? mmeCode;
    ue.enbSite = route.enb.id;
    if (!this.site.codes.includes(chosen)) this.leaving.set(device, mmeCode);
    else if (chosen !== mmeCode) this.countSwitch();
    return chosen;
  }

  remove(device: number): void {
    if (this.leaving.delete(device)) this.countSwitch();
    this.ues.delete(device);
    this.wake();
  }

  receive(from: string, payload: Uint8Array): void {
    const { probe, answer, order } = read(payload);
    if (answer) this.monitor?.onAnswer(from, answer);
    if (probe) {
      this.wake();
      this.monitor?.onProbe(from, probe);
    }
    if (order && from === CONTROL_NODE && isShare(order.threshold ?? 0)) {
      if (!order.keep) this.threshold = order.threshold ?? undefined;
      if (order.report) this.report();
    }
  }

  private routeFrom(enb: Site | undefined): Route | undefined {
    if (enb === undefined) return undefined;
    let route = this.routes.get(enb);
    if (route === undefined) this.routes.set(enb, (route = routeBetween(enb, this.site)));
    return route;
  }

  private leavingFrom(mmeCode: number): number {
    if (this.options.load === "node") return this.leaving.size;
    return [...this.leaving.values()].filter((code) => code === mmeCode).length;
  }

  private countSwitch(): void {
    this.switches.add();
    this.switchesUnreported++;
  }

  private probe(): void {
    if (this.monitor === undefined || this.idleReports >= IDLE_REPORTS_MAX) return;
    this.monitor.probeParent();
    this.probes.request();
  }

  private endPeriod(): void {
    this.idleReports++;
    this.report();
    this.switchesUnreported = 0;
    if (this.idleReports >= IDLE_REPORTS_MAX) return;
    this.monitor?.probeUes();
    this.reports.request();
  }

  private report(): void {
    const load = this.mme.registered();
    const report = {
      sentMs: this.mme.clock.nowMs,
      load,
      switches: this.switchesUnreported,
      rttSumMs: (load - this.ues.size) * this.homeRttMs,
      activitySum: 0,
      activities: 0,
      threshold: this.threshold,
      resting: this.idleReports >= IDLE_REPORTS_MAX,
    };
    for (const [device, { enbSite, activity }] of this.ues) {
      // Until the transfer is acknowledged both sites hold the UE, and only the new one counts it.
      if (this.leaving.has(device)) {
        report.load--;
        continue;
      }
      const route = this.routeFrom(this.tree.withId(enbSite));
      report.rttSumMs += route?.configuredRttMs ?? this.homeRttMs;
      if (activity === undefined) continue;
      report.activitySum += activity;
      report.activities++;
    }
    send(this.mme, CONTROL_NODE, { report });
  }
}

export function sitePart(mme: MmeApi, tree: Tree, site: Site, options: Options): MmeHooks {
  const admmes = new Admmes(mme, tree, site, options);
  return {
    place: (placement) => admmes.place(placement),
    onMessage: (from, payload) => admmes.receive(from, payload),
    onContextRemoved: (device) => admmes.remove(device),
    onServed(device) {
      if (admmes.leaving.delete(device)) admmes.wake();
    },
    stamp() {
      admmes.wake();
      return admmes.monitor?.stamp();
    },
    exportState(device) {
      const ue = admmes.ues.get(device);
      return ue && writeState(ue);
    },
    importState(device, state) {
      admmes.ues.set(device, readState(state));
      admmes.wake();
    },
  };
}
