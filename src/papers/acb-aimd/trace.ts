import type { Metric } from "../../kernel/instruments.js";
import type { Measurements } from "../../kernel/measurements.js";
import { accessMetrics, cellMetrics, mmeMetrics } from "../../nodes/metrics.js";
import { aimdMetrics } from "../../schemes/aimd/metrics.js";
import type { Curve } from "../contract/index.js";
import { CLASS_ONE, classTwoIn, FRAME_MS, lengthOnArrival, type Workload } from "./workload.js";

const FRAMES_A_SECOND = 1_000 / FRAME_MS;
const FRAMES_A_POINT = 10;
const CELLS = [1, 2];
const CLASS_TWO = { procedure: "tau" };

export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
export const mean = (values: readonly number[]): number => sum(values) / values.length;

export function deviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
}

/** Frame by frame. */
function added([first = [], ...others]: readonly (readonly number[])[]): number[] {
  return first.map((count, at) => count + sum(others.map((other) => other[at] ?? 0)));
}

export function during(frames: readonly number[], fromS: number, toS: number): number[] {
  return frames.slice(Math.round(fromS * FRAMES_A_SECOND), Math.round(toS * FRAMES_A_SECOND));
}

export function meansOf(frames: readonly number[], size: number): number[] {
  return Array.from({ length: Math.floor(frames.length / size) }, (_, at) =>
    mean(frames.slice(at * size, (at + 1) * size)),
  );
}

export function curveOf(frames: readonly number[]): Curve {
  const y = meansOf(frames, FRAMES_A_POINT);
  return { x: y.map((_, at) => ((at + 1) * FRAMES_A_POINT) / FRAMES_A_SECOND), y };
}

/** The paper's quantities in one run. Each list has a value for every frame. */
export class Trace {
  constructor(
    private readonly measured: Measurements,
    private readonly workload: Workload,
  ) {}

  classOne(cell: number): number[] {
    return this.measured.perInterval(accessMetrics.granted, { group: CLASS_ONE, cell: `${cell}` });
  }

  /** Successes, counted before any rejection. */
  classTwo(cell: number): number[] {
    return this.ofClassTwo(accessMetrics.granted, cell);
  }

  /** After the frame's service. */
  get queue(): number[] {
    const served = lengthOnArrival(0, this.workload);
    const lengths = this.measured.perInterval(mmeMetrics.queueLength);
    return lengths.map((length) => Math.max(0, length - served));
  }

  get dropped(): number {
    return this.measured.total(mmeMetrics.dropped);
  }

  /**
   * The paper drops at random among a frame's arrivals. Our MME drops the last to come, and in
   * lock step those are always one cell's, so each frame's drops are shared out by its arrivals.
   */
  droppedOf(cell: number): number {
    const own = this.forwarded(cell);
    const all = this.measured.perInterval(mmeMetrics.received, CLASS_TWO);
    const drops = this.measured.perInterval(mmeMetrics.dropped);
    return sum(drops.map((count, at) => count && (count * (own[at] ?? 0)) / (all[at] ?? 1)));
  }

  rejected(cells = CELLS): number {
    return sum(cells.flatMap((cell) => this.ofClassTwo(accessMetrics.rejected, cell)));
  }

  transmissions(cells = CELLS): number {
    return sum(cells.flatMap((cell) => this.ofClassTwo(accessMetrics.preambles, cell)));
  }

  /** When the cell's last Class II request was forwarded; null if some never were. */
  finishOf(cell: number): number | null {
    const forwarded = this.forwarded(cell);
    return sum(forwarded) < this.workload.devices ? null : this.endOf(forwarded);
  }

  /** When the MME served its last Class II request; null if some still wait. */
  get finish(): number | null {
    const served = this.measured.perInterval(mmeMetrics.served, CLASS_TWO);
    const all = CELLS.length * this.workload.devices;
    return sum(served) + this.dropped < all ? null : this.endOf(served);
  }

  /** The lowest mean of cell 1's Class I successes over a whole second. */
  get worstSecond(): number {
    return Math.min(...meansOf(this.classOne(1), FRAMES_A_SECOND));
  }

  /** The MME's reports to the eNodeBs. */
  get feedback(): number[] {
    return this.measured.perInterval(aimdMetrics.feedbackSent);
  }

  /** How many cells broadcast a new barring factor. One that stays the same needs no message. */
  get barringUpdates(): number[] {
    return added(
      CELLS.map((cell) => {
        const factors = this.measured.perInterval(cellMetrics.admitted, { cell: `${cell}` });
        return factors.map((factor, at) => Number(factor !== (factors[at - 1] ?? 1)));
      }),
    );
  }

  get controlMessages(): number[] {
    return added([this.feedback, this.barringUpdates]);
  }

  get controlMessagesAndRejects(): number[] {
    const rejects = CELLS.map((cell) => this.ofClassTwo(accessMetrics.rejected, cell));
    return added([this.controlMessages, ...rejects]);
  }

  private forwarded(cell: number): number[] {
    const rejected = this.ofClassTwo(accessMetrics.rejected, cell);
    return this.classTwo(cell).map((successes, at) => successes - (rejected[at] ?? 0));
  }

  private ofClassTwo(metric: Metric, cell: number): number[] {
    return this.measured.perInterval(metric, { group: classTwoIn(cell) });
  }

  private endOf(frames: readonly number[]): number {
    return (frames.findLastIndex((count) => count > 0) + 1) / FRAMES_A_SECOND;
  }
}
