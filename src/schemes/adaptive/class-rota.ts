const ACCESS_CLASSES = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

export const CLASS_COUNT = ACCESS_CLASSES.length;

/**
 * A barred device looks again only at its paging occasion. So opening one class for one step lets
 * in a small, steady slice of all that wait: those of the class who listen in that part of the
 * cycle. The rota gives each slice its turn.
 */
export class ClassRota {
  private readonly phases: number[][];

  /** `shuffle` keeps cells from opening the same class together. */
  constructor(phases: number, shuffle: (classes: number[]) => number[]) {
    this.phases = Array.from({ length: phases }, () => shuffle([...ACCESS_CLASSES]));
  }

  /** Opens the `count` classes that have waited longest in this phase, and returns the others. */
  barredAt(step: number, count: number): number[] {
    const turns = this.phases[step % this.phases.length] ?? [];
    turns.push(...turns.splice(0, count));
    return turns.slice(0, CLASS_COUNT - count);
  }
}
