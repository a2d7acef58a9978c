import type { Random } from "../api.js";

export const CLASS_COUNT = 10;

interface Slice {
  readonly accessClass: number;
  openedAtStep: number;
}

/**
 * A barred device looks again only at its paging occasion. So opening one class for one step lets
 * in a small slice of all that wait: those of the class who listen in that part of the cycle.
 * The schedule gives each slice its turn, and knows how long each has been filling.
 */
export class ClassSchedule {
  /** For each step of the paging cycle, its slices, the longest closed first. */
  private readonly phases: Slice[][];

  constructor(stepsPerCycle: number, firstStep: number, random: Random) {
    this.phases = Array.from({ length: stepsPerCycle }, () => {
      const first = random.below(CLASS_COUNT);
      return Array.from({ length: CLASS_COUNT }, (_, at) => ({
        accessClass: (first + at) % CLASS_COUNT,
        openedAtStep: firstStep - 1,
      }));
    });
  }

  /** Of the slices that could be opened now, in turn: from 0 to 1, the age of the oldest of all. */
  agesAt(step: number): number[] {
    const oldest = step - Math.min(...this.phases.map(([first]) => first?.openedAtStep ?? 0));
    return this.turnsAt(step).map(({ openedAtStep }) => (step - openedAtStep) / oldest);
  }

  /** Opens the next `count` slices, and returns the classes that stay barred. */
  open(step: number, count: number): number[] {
    const turns = this.turnsAt(step);
    const opened = turns.splice(0, count);
    const barred = turns.map(({ accessClass }) => accessClass).sort();
    for (const slice of opened) slice.openedAtStep = step;
    turns.push(...opened);
    return barred;
  }

  private turnsAt(step: number): Slice[] {
    return this.phases[step % this.phases.length] ?? [];
  }
}
