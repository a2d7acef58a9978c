import { Random } from "../../../src/kernel/random.js";
import { range } from "./transport/support/probe.js";

const EDGES = [0, 1, 3, 4, 5, 16, 20, 0x7fff, 0x8000, 0xffff];

export class Mutator {
  private readonly random: Random;

  constructor(seed: string) {
    this.random = new Random(seed);
  }

  below(limit: number): number {
    return Math.floor(this.random.next() * limit);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]!;
  }

  /** One to three changes, mostly to the headers, and never to the first `keptBytes`. */
  mutate(original: Buffer, others: readonly Buffer[], keptBytes = 0): Buffer {
    let bytes = Buffer.from(original);
    for (let changes = 1 + this.below(3); changes > 0; changes--) {
      const reach = Math.min(bytes.length - keptBytes, this.pick([8, 40, 1_400]));
      const at = keptBytes + this.below(reach);
      const kind = this.below(6);
      if (kind === 0) bytes = bytes.subarray(0, at);
      else if (kind === 1) bytes = Buffer.concat([bytes, this.noise(this.pick([1, 4, 8, 200]))]);
      else if (kind === 2) bytes = Buffer.concat([bytes, this.pick(others).subarray(12)]);
      else if (kind === 3) bytes[at] = this.below(16);
      else if (kind === 4) bytes[at] = (bytes[at] ?? 0) ^ (1 << this.below(8));
      else if (at + 2 <= bytes.length) bytes.writeUInt16BE(this.pick(EDGES), at & ~1);
    }
    return bytes;
  }

  noise(length: number): Buffer {
    return Buffer.from(range(length).map(() => this.below(256)));
  }
}
