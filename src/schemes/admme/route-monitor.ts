import type { MmeApi } from "../api.js";
import { encodePayload, pb, tryDecode } from "../payloads.js";
import { isAmount, send } from "./messages.js";
import type { Options } from "./options.js";
import type { Route, Site } from "./tree.js";

const ECHOES_KEPT = 4;

/** What one request shows of its route. */
export interface RouteReading {
  /** The one-way delay from the UE to each site of the path. */
  readonly reachMs: readonly number[];
  /** For each candidate; Infinity for one that has not been heard from. */
  readonly loads: readonly number[];
}

/** Half the shortest of the last few round trips, so that one late echo does not count. */
class LinkDelay {
  ms = 0;
  private readonly roundTripsMs: number[] = [];

  add(roundTripMs: number): void {
    if (this.roundTripsMs.push(roundTripMs) > ECHOES_KEPT) this.roundTripsMs.shift();
    this.ms = Math.min(...this.roundTripsMs) / 2;
  }
}

/**
 * All that a site knows of delay and of other sites' loads, which is what messages told it. A
 * candidate off a request's path is always above this site, so only the parent is probed.
 */
export class RouteMonitor {
  private readonly toParent = new LinkDelay();
  private readonly fromUes = new LinkDelay();
  private readonly enb: string | undefined;
  private above: readonly pb.AdmmeStamp[] = [];
  private aboveAsOfMs = -Infinity;

  constructor(
    private readonly mme: MmeApi,
    private readonly site: Site,
    private readonly load: Options["load"],
  ) {
    this.enb = mme.network.cells.find(({ mmes }) => mmes.includes(site.name))?.enb;
  }

  probeParent(): void {
    this.probe(this.site.parent?.name);
  }

  probeUes(): void {
    this.probe(this.enb);
  }

  onProbe(from: string, { sentMs }: pb.AdmmeEcho): void {
    const own = { site: this.site.id, loads: this.ownLoads() };
    send(this.mme, from, { answer: { sentMs, above: [own, ...this.above] } });
  }

  onAnswer(from: string, { sentMs, above }: pb.AdmmeEcho): void {
    const roundTripMs = this.mme.clock.nowMs - sentMs;
    if (!isAmount(roundTripMs)) return;
    if (from === this.enb) this.fromUes.add(roundTripMs);
    if (from !== this.site.parent?.name) return;
    this.toParent.add(roundTripMs);
    if (sentMs < this.aboveAsOfMs) return;
    this.aboveAsOfMs = sentMs;
    this.above = above.slice(0, 2);
  }

  stamp(): Uint8Array {
    return encodePayload(pb.AdmmeStamp, {
      site: this.site.id,
      toParentMs: this.toParent.ms,
      fromUesMs: this.fromUes.ms,
      loads: this.ownLoads(),
    });
  }

  /** Undefined unless each site of the path has stamped the request soundly. */
  read({ path, sites }: Route, payloads: readonly Uint8Array[]): RouteReading | undefined {
    const reachMs: number[] = [];
    const loads: number[] = [];
    let sumMs = 0;
    let last: pb.AdmmeStamp | undefined;
    for (const site of sites) {
      const at = reachMs.length;
      if (at === path.length) {
        const heard = this.above.find((known) => known.site === site.id);
        this.addLoads(loads, site, heard?.loads ?? []);
        continue;
      }
      const stamp = tryDecode(pb.AdmmeStamp, payloads[at]);
      if (stamp?.site !== site.id) return undefined;
      // Each link is measured from its lower end.
      let linkMs = stamp.fromUesMs;
      if (last !== undefined) linkMs = (path[at - 1]?.parent === site ? last : stamp).toParentMs;
      if (!isAmount(linkMs)) return undefined;
      reachMs.push((sumMs += linkMs));
      this.addLoads(loads, site, stamp.loads);
      last = stamp;
    }
    return { reachMs, loads };
  }

  private probe(to: string | undefined): void {
    if (to !== undefined) send(this.mme, to, { probe: { sentMs: this.mme.clock.nowMs } });
  }

  private ownLoads(): number[] {
    if (this.load === "node") return [this.mme.registered()];
    return this.site.codes.map((code) => this.mme.registered(code));
  }

  private addLoads(loads: number[], site: Site, told: readonly number[]): void {
    for (let at = 0; at < site.codes.length; at++) {
      loads.push(told[this.load === "node" ? 0 : at] ?? Infinity);
    }
  }
}
