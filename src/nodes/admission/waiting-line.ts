import Denque from "denque";
import type { Histogram } from "../../kernel/instruments.js";

/** In the order in which `order: priority` serves them. */
export const Rank = { urgent: 0, underWay: 1, normal: 2, low: 3 } as const;
export type Rank = (typeof Rank)[keyof typeof Rank];

export interface Job {
  readonly cost: number;
  readonly arrivedMs: number;
  readonly rank: Rank;
  /** Where to record its wait, if anywhere. */
  readonly wait?: Histogram;
  /** Called at the end of its service. */
  run(): void;
  /** Called if the queue gives it up after it has joined. */
  drop(): void;
}

/** The jobs that wait for a server: by rank if it has priorities, and otherwise by age. */
export class WaitingLine {
  length = 0;
  units = 0;
  private readonly ranks: readonly Denque<Job>[];

  constructor(hasPriorities: boolean) {
    const count = hasPriorities ? Object.keys(Rank).length : 1;
    this.ranks = Array.from({ length: count }, () => new Denque<Job>());
  }

  add(job: Job): void {
    (this.ranks[job.rank] ?? this.ranks[0])?.push(job);
    this.length++;
    this.units += job.cost;
  }

  takeNext(): Job | undefined {
    return this.without(this.ranks.find((jobs) => !jobs.isEmpty())?.shift());
  }

  /** The job that would be served last, if `rank` goes before it. */
  takeOutranked(rank: Rank): Job | undefined {
    return this.without(this.ranks.findLast((jobs, at) => at > rank && !jobs.isEmpty())?.pop());
  }

  takeArrivedBy(timeMs: number): Job | undefined {
    const jobs = this.ranks.find((each) => (each.peekFront()?.arrivedMs ?? Infinity) <= timeMs);
    return this.without(jobs?.shift());
  }

  private without(job: Job | undefined): Job | undefined {
    if (job === undefined) return undefined;
    this.length--;
    // Starting from 0 keeps rounding errors from adding up.
    this.units = this.length > 0 ? this.units - job.cost : 0;
    return job;
  }
}
