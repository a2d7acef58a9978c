/** A distribution as plain JSON. `buckets` alternates a bucket's index and its count. */
export interface DistributionData {
  readonly count: number;
  readonly sum: number;
  readonly max: number;
  readonly buckets: readonly number[];
}

const GROWTH = 1.01;
const LOG_GROWTH = Math.log(GROWTH);
const SMALLEST = 0.001;
/** Reaches 10^10, so 115 days in milliseconds. */
const BUCKET_INDEX_MAX = 3_010;

function bucketOf(value: number): number {
  if (!(value > SMALLEST)) return 0;
  return Math.min(BUCKET_INDEX_MAX, Math.ceil(Math.log(value / SMALLEST) / LOG_GROWTH));
}

function middleOf(bucket: number): number {
  return bucket === 0 ? 0 : SMALLEST * GROWTH ** (bucket - 0.5);
}

/**
 * A sparse histogram whose percentiles are within 0.5%, with an exact mean and maximum. Every
 * node sends its histograms several times a second, and each interval is the difference of two,
 * so they must be cheap to serialise, add and subtract.
 */
export class Distribution {
  count = 0;
  sum = 0;
  max = 0;
  private readonly buckets = new Map<number, number>();

  static from(data: DistributionData): Distribution {
    return new Distribution().add(data);
  }

  get mean(): number {
    return this.count === 0 ? 0 : this.sum / this.count;
  }

  record(value: number, times = 1): void {
    this.count += times;
    this.sum += value * times;
    if (value > this.max) this.max = value;
    this.bump(bucketOf(value), times);
  }

  clear(): void {
    this.count = this.sum = this.max = 0;
    this.buckets.clear();
  }

  add(data: DistributionData): this {
    this.max = Math.max(this.max, data.max);
    return this.merge(data, 1);
  }

  /** Leaves what was recorded since `earlier`, an older state of the same histogram. */
  subtract(earlier: DistributionData): this {
    this.merge(earlier, -1);
    if (this.max === earlier.max) this.max = this.quantile(1);
    return this;
  }

  /** `fraction` is from 0 to 1. An empty distribution gives 0. */
  quantile(fraction: number): number {
    let rank = Math.max(1, Math.ceil(fraction * this.count));
    for (const bucket of [...this.buckets.keys()].sort((a, b) => a - b)) {
      rank -= this.buckets.get(bucket) ?? 0;
      if (rank <= 0) return Math.min(middleOf(bucket), this.max);
    }
    return 0;
  }

  countAtMost(value: number): number {
    const last = bucketOf(value);
    let count = 0;
    for (const [bucket, inBucket] of this.buckets) if (bucket <= last) count += inBucket;
    return count;
  }

  /** `countAtMost` for each of the rising `values`, in one pass. */
  countsAtMost(values: readonly number[]): number[] {
    const falling = [...this.buckets].sort(([a], [b]) => b - a);
    let count = 0;
    return values.map((value) => {
      const last = bucketOf(value);
      for (let next = falling.at(-1); next && next[0] <= last; next = falling.at(-1)) {
        count += next[1];
        falling.pop();
      }
      return count;
    });
  }

  toData(): DistributionData {
    const buckets: number[] = [];
    for (const [bucket, count] of this.buckets) buckets.push(bucket, count);
    return { count: this.count, sum: this.sum, max: this.max, buckets };
  }

  private merge(data: DistributionData, sign: 1 | -1): this {
    this.count += sign * data.count;
    this.sum += sign * data.sum;
    for (let at = 0; at < data.buckets.length; at += 2) {
      this.bump(data.buckets[at] ?? 0, sign * (data.buckets[at + 1] ?? 0));
    }
    return this;
  }

  private bump(bucket: number, by: number): void {
    const count = (this.buckets.get(bucket) ?? 0) + by;
    if (count === 0) this.buckets.delete(bucket);
    else this.buckets.set(bucket, count);
  }
}
