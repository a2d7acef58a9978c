import {
  type Counter,
  type DeviceAccess,
  preamblesIn,
  type SwarmApi,
  type SwarmHooks,
  type Timer,
} from "../api.js";
import { pb, tryDecode } from "../payloads.js";
import { HeldIds } from "./held-ids.js";
import { classOf, pagingMetrics, RETRANSMISSIONS_LABEL_MAX, type DeviceClass } from "./metrics.js";
import type { Options } from "./options.js";

/** A cell's devices that have heard a group page, and have neither connected nor failed. */
interface Unfinished {
  readonly cell: number;
  count: number;
  countedUntilMs: number;
}

interface Answer {
  readonly chunk: pb.GroupChunk;
  /** The chunk's name, encoded once for all of its devices. */
  readonly tag: Uint8Array;
  readonly among: Unfinished;
  readonly wait: Timer;
}

/** The devices' side: they keep their IDs, match pages against them, and wait as they are told. */
export class SwarmPart implements SwarmHooks {
  private readonly ids: HeldIds;
  private readonly answers = new Map<number, Answer>();
  private readonly unfinished = new Map<number, Unfinished>();
  private readonly opportunities: Counter;
  private readonly grants: Record<DeviceClass, Counter[]> = { machine: [], phone: [] };

  constructor(
    private readonly swarm: SwarmApi,
    private readonly chosen: Options,
  ) {
    this.ids = new HeldIds(swarm, chosen);
    this.opportunities = swarm.instruments.counter(pagingMetrics.opportunities);
  }

  onNotice(device: number, payload: Uint8Array): void {
    const notice = tryDecode(pb.GroupIdNotice, payload);
    if (notice !== undefined) this.ids.store(device, notice);
  }

  onGroupPage(cell: number, payload: Uint8Array): void {
    const record = tryDecode(pb.GroupPagingRecord, payload);
    if (!record?.chunk || !record.address) return;
    const { chunk, address, addedDelayMs, backoffWindowMs } = record;
    if (![addedDelayMs, backoffWindowMs].every((ms) => ms >= 0 && ms < Infinity)) return;
    const { swarm } = this;
    const tag = pb.GroupChunk.encode(chunk).finish();
    const among = this.unfinished.get(cell) ?? { cell, count: 0, countedUntilMs: 0 };
    this.unfinished.set(cell, among);
    for (const device of this.ids.named(chunk, address)) {
      if (swarm.cellOf(device) !== cell || this.answers.get(device)?.wait.running) continue;
      this.finish(device);
      const waitMs = addedDelayMs + swarm.random.between(0, backoffWindowMs);
      const wait = swarm.clock.after(waitMs, this.wake, device);
      this.answers.set(device, { chunk, tag, among, wait });
      this.count(among, 1);
    }
  }

  /** A device that connects for a reason of its own has answered too. */
  connectionExtension({ device }: DeviceAccess): Uint8Array | undefined {
    return this.finish(device)?.tag;
  }

  onRandomAccess({ device, cell, paged }: DeviceAccess, granted: boolean, preambles: number): void {
    if (granted) return this.countGrant(device, preambles - 1);
    const chunk = paged ? this.finish(device)?.chunk : undefined;
    const enb = this.swarm.network.cells[cell - 1]?.enb;
    if (!this.chosen.exactFailures || chunk === undefined || enb === undefined) return;
    this.swarm.send(enb, pb.IdealAccessFailure.encode({ chunk }).finish());
  }

  private readonly wake = (device: number): void => {
    if (!this.swarm.wake(device)) this.finish(device);
  };

  private finish(device: number): Answer | undefined {
    const answer = this.answers.get(device);
    if (answer === undefined) return undefined;
    this.answers.delete(device);
    answer.wait.cancel();
    this.count(answer.among, -1);
    return answer;
  }

  private count(among: Unfinished, by: 1 | -1): void {
    const { clock, network } = this.swarm;
    const slots = (clock.nowMs - among.countedUntilMs) / network.radio.slotMs;
    if (among.count > 0) this.opportunities.add(slots * preamblesIn(network.radio, among.cell));
    among.countedUntilMs = clock.nowMs;
    among.count += by;
  }

  private countGrant(device: number, retransmissions: number): void {
    const { devices, instruments } = this.swarm;
    const kind = classOf(devices.groupOf(device));
    const at = Math.min(retransmissions, RETRANSMISSIONS_LABEL_MAX);
    const counters = this.grants[kind];
    counters[at] ??= instruments.counter(pagingMetrics.grants, {
      class: kind,
      retransmissions: String(at),
    });
    counters[at].add();
  }
}
