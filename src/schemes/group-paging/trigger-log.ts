import type { Counter, GroupSettings, Histogram, PartApi } from "../api.js";
import { classOf, pagingMetrics } from "./metrics.js";

/** A trigger after this much silence begins a new batch, end mark or not. */
const BATCH_GAP_MS = 2_000;

interface Batch {
  readonly startMs: number;
  lastMs: number;
}

interface Trigger {
  readonly batch: Batch;
  chunkClosedMs: number | undefined;
}

/** Measures at the MME what the nodes do not. It holds one trigger for each device at most. */
export class TriggerLog {
  private readonly open = new Map<number, Trigger>();
  private readonly batches = new Map<GroupSettings, Batch>();
  private readonly triggers = new Map<GroupSettings, Counter>();
  private readonly chunks: Counter;
  private readonly chunked: Counter;
  private readonly activation: Histogram;
  private readonly answer: Histogram;

  constructor(private readonly mme: PartApi) {
    const { instruments, network } = mme;
    for (const group of network.groups) {
      const labels = { group: group.name, class: classOf(group) };
      this.triggers.set(group, instruments.counter(pagingMetrics.triggers, labels));
    }
    this.chunks = instruments.counter(pagingMetrics.chunks);
    this.chunked = instruments.counter(pagingMetrics.chunked);
    this.activation = instruments.histogram(pagingMetrics.activation);
    this.answer = instruments.histogram(pagingMetrics.answer);
  }

  onTrigger(device: number, group: GroupSettings): void {
    const { nowMs } = this.mme.clock;
    this.triggers.get(group)?.add();
    let batch = this.batches.get(group);
    if (batch === undefined || nowMs - batch.lastMs > BATCH_GAP_MS) {
      batch = { startMs: nowMs, lastMs: nowMs };
      this.batches.set(group, batch);
    }
    batch.lastMs = nowMs;
    this.open.set(device, { batch, chunkClosedMs: undefined });
  }

  onBatchEnd(group: GroupSettings): void {
    this.batches.delete(group);
  }

  onChunk(devices: Uint32Array): void {
    this.chunks.add();
    this.chunked.add(devices.length);
    for (const device of devices) {
      const trigger = this.open.get(device);
      if (trigger !== undefined) trigger.chunkClosedMs ??= this.mme.clock.nowMs;
    }
  }

  onAnswer(device: number, group: GroupSettings): void {
    const { nowMs } = this.mme.clock;
    const trigger = this.open.get(device);
    if (trigger === undefined) return;
    if (classOf(group) === "machine") this.activation.record(nowMs - trigger.batch.startMs);
    if (trigger.chunkClosedMs !== undefined) this.answer.record(nowMs - trigger.chunkClosedMs);
  }

  forget(device: number): void {
    this.open.delete(device);
  }
}
