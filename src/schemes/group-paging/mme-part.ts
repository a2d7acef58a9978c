import type { GroupSettings, MmeApi, MmeHooks, MmeRequest } from "../api.js";
import { pb } from "../payloads.js";
import { issuerOf } from "./address.js";
import { Budget } from "./budget.js";
import { mmesPerCell, occasionsIn } from "./capacity.js";
import { ChunkSender } from "./chunk-sender.js";
import { Collector, type CollectorContext } from "./collector.js";
import { classOf, pagingMetrics } from "./metrics.js";
import { isGrouped, type Options } from "./options.js";
import { BurstDetector } from "./burst-detector.js";
import { Roster } from "./roster.js";
import { TriggerLog } from "./trigger-log.js";

const IDENTITY_INDICES = 1_024;
const BURST_SHARE_OF_PAGING = 1 / 8;
/** A burst lasts until its triggers fall to this share of the rate that began it. */
const SUSTAINING_SHARE = 0.5;
/** Triggers that it takes to call a burst. A false call delays them, which machines can bear. */
const EVIDENCE = { machine: 8, phone: 32 };

interface PagingGroup {
  readonly roster: Roster;
  readonly collector: Collector;
  readonly bursts: BurstDetector;
}

/** Decides which triggers are a burst, and hands out the group IDs. */
export class MmePart implements MmeHooks {
  private readonly groups = new Map<GroupSettings, PagingGroup>();
  private readonly cellOfEnb: ReadonlyMap<string, number>;
  /** Devices that have missed a page, and so may have missed their ID. */
  private readonly doubted = new Set<number>();
  private readonly issuer: number;
  private readonly firstIdentityIndex: number;
  private readonly burstPerMs: number;
  /** Small groups of machines can make a burst together. */
  private readonly machineBursts: BurstDetector;
  private readonly budget: Budget;
  private readonly sender: ChunkSender;
  private readonly log: TriggerLog;

  constructor(
    private readonly mme: MmeApi,
    private readonly chosen: Options,
  ) {
    const { network, instruments, clock, node } = mme;
    const site = network.mmes.find(({ name }) => name === node);
    if (site === undefined) throw new RangeError(`${node} is not an MME`);
    this.issuer = issuerOf(site, mme.registered() > 0 ? undefined : clock.nowMs);
    this.cellOfEnb = new Map(network.cells.map(({ enb, id }) => [enb, id]));
    this.firstIdentityIndex = mme.random.stream(node).below(IDENTITY_INDICES);
    const recordsPerSecond = occasionsIn(1_000) * network.paging.recordsPerOccasion;
    const burstRate = chosen.burstRate ?? BURST_SHARE_OF_PAGING * recordsPerSecond;
    this.burstPerMs = burstRate / 1_000 / mmesPerCell(network);
    this.machineBursts = new BurstDetector(this.burstPerMs, EVIDENCE.machine);
    this.budget = new Budget(mme, chosen);
    this.sender = new ChunkSender(mme, chosen, this.budget, this.issuer);
    this.log = new TriggerLog(mme);
    instruments.gauge(pagingMetrics.held, () => this.sum(({ held }) => held));
    instruments.gauge(pagingMetrics.chunkSize, () => {
      const sizes = this.bursts().map(({ roster, collector }) =>
        Math.min(collector.chunkSize, roster.group.count),
      );
      return Math.max(0, ...sizes);
    });
  }

  planPaging(device: number, pages: number): boolean {
    const { devices, clock, network } = this.mme;
    const settings = devices.groupOf(device);
    if (pages === 0) this.log.onTrigger(device, settings);
    const group = this.groupOf(device);
    if (group === undefined) return false;
    if (pages > 0) this.doubted.add(device);
    const isFast = group.bursts.isReachedAt(clock.nowMs);
    if (!group.collector.inBurst) {
      if (!isFast) return false;
      if (this.bursts().length === 0) this.sender.forgetMeasurements();
    }
    group.roster.enrol(device);
    group.collector.add(device, { singly: pages > 0 && pages === network.paging.retries });
    return true;
  }

  onBatchEnd(device: number): void {
    const settings = this.mme.devices.groupOf(device);
    this.log.onBatchEnd(settings);
    this.groups.get(settings)?.collector.endBurst();
  }

  onServed(device: number, { cause, enb }: MmeRequest): void {
    if (cause === "mt-access") this.log.onAnswer(device, this.mme.devices.groupOf(device));
    this.log.forget(device);
    const group = this.groupOf(device);
    if (group === undefined) return;
    const { roster, collector } = group;
    collector.remove(device);
    roster.seenIn(device, this.cellOfEnb.get(enb) ?? roster.cellOf(device));
    const member = roster.memberOf(device);
    const isDoubted = this.doubted.delete(device);
    if (member === undefined || (roster.isIssued(member) && !isDoubted)) return;
    const { issuer, sender } = this;
    const notice = { issuer, id: roster.baseId + member, fromSerial: sender.nextSerial };
    if (this.mme.tell(device, pb.GroupIdNotice.encode(notice).finish()))
      roster.setIssued(member, true);
  }

  onContextRemoved(device: number): void {
    this.log.forget(device);
    this.doubted.delete(device);
    const group = this.groupOf(device);
    group?.collector.remove(device);
    const member = group?.roster.memberOf(device);
    if (member !== undefined) group?.roster.setIssued(member, false);
    // A trigger that was being held must still be answered.
    this.mme.awaitAnswer(device, this.mme.network.paging.t3413Ms);
  }

  onMessage(_from: string, payload: Uint8Array): void {
    this.sender.onMessage(payload);
  }

  private bursts(): PagingGroup[] {
    return [...this.groups.values()].filter(({ collector }) => collector.inBurst);
  }

  private sum(read: (collector: Collector) => number): number {
    return [...this.groups.values()].reduce((sum, { collector }) => sum + read(collector), 0);
  }

  /** Undefined for a device that is always paged singly. */
  private groupOf(device: number): PagingGroup | undefined {
    const settings = this.mme.devices.groupOf(device);
    if (!isGrouped(this.chosen, settings)) return undefined;
    return this.groups.get(settings) ?? this.addGroup(settings);
  }

  private addGroup(settings: GroupSettings): PagingGroup {
    const { mme, chosen, budget, sender } = this;
    const roster = new Roster(mme, chosen, settings, this.issuer);
    const place = mme.network.groups.indexOf(settings);
    const identityIndex = (this.firstIdentityIndex + place) % IDENTITY_INDICES;
    const areMachines = classOf(settings) === "machine";
    const allPerMs = (): number => this.sum(({ triggersPerMs }) => triggersPerMs);
    const context: CollectorContext = {
      mme,
      chosen,
      budget,
      send: (piece) => {
        this.log.onChunk(piece.members.map((member) => roster.deviceOf(member)));
        sender.send(roster, identityIndex, piece);
      },
      accessShare: () => sender.msPerDevice * allPerMs() * mmesPerCell(mme.network),
      sustains: (triggers, durationMs) => {
        const sharers = areMachines ? this.bursts().length : 1;
        return triggers * sharers > SUSTAINING_SHARE * this.burstPerMs * durationMs;
      },
      onAdapted: (afterMs) => mme.instruments.histogram(pagingMetrics.adaptation).record(afterMs),
    };
    const collector = new Collector(context, roster, identityIndex);
    const bursts = areMachines
      ? this.machineBursts
      : new BurstDetector(this.burstPerMs, EVIDENCE.phone);
    const group = { roster, collector, bursts };
    this.groups.set(settings, group);
    return group;
  }
}
