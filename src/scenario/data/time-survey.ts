import { show } from "../source/suggest.js";
import { lineError } from "./rows.js";
import type { Extreme } from "./time-column.js";
import { DOUBTFUL_STEP_BACK_MS, MIDNIGHT_JUMP_MS, TIME_OF_DAY, yearMatters } from "./timestamps.js";

const SAMPLES_MAX = 16_384;

/** What one pass learns of the times, in bounded memory. */
export class TimeSurvey {
  rows = 0;
  least: Extreme | undefined;
  most: Extreme | undefined;
  firstOutOfOrder: number | undefined;
  /** The first time of day that may belong to the next day. */
  firstDoubtfulDay: Extreme | undefined;
  samples: number[] = [];
  private stride = 1;
  private last: Extreme | undefined;

  /** Gives what is wrong with the time, if anything. */
  add(time: Extreme): string | undefined {
    const { last = time, least = time, most = time } = this;
    if (time.kind !== last.kind) {
      return `${show(time.text)} is ${time.kind}, but line ${last.line} has ${last.kind}; use one kind`;
    }
    this.last = time;
    if (time.kind === TIME_OF_DAY && Math.abs(time.value - last.value) > MIDNIGHT_JUMP_MS) {
      return `${show(time.text)} may be on another day than ${show(last.text)}; add the dates`;
    }
    if (time.kind === TIME_OF_DAY && last.value - time.value > DOUBTFUL_STEP_BACK_MS) {
      this.firstDoubtfulDay ??= time;
    }
    if (time.value < last.value) this.firstOutOfOrder ??= time.line;
    this.least = time.value < least.value ? time : least;
    this.most = time.value > most.value ? time : most;
    if (yearMatters(time.kind, this.least.value, this.most.value)) {
      return `the time from ${show(this.least.text)} to ${show(this.most.text)} depends on the year; add the years`;
    }
    if (this.rows++ % this.stride === 0 && this.samples.push(time.value) === SAMPLES_MAX) {
      this.samples = this.samples.filter((_, index) => index % 2 === 0);
      this.stride *= 2;
    }
    return undefined;
  }
}

export function timeProblem(text: string): string {
  if (text === "") return "the row has no time; add one or remove the row";
  if (/^-\s*[\d.,]/.test(text)) return `${show(text)} is before the start; times begin at 0`;
  return `cannot read ${show(text)} as a time; write seconds such as 1.5, or a timestamp such as 2026-03-04T10:15:00.5Z, in the same way in all rows`;
}

export function sameDayWarning(file: string, { line, text }: Extreme): string {
  const problem = `${show(text)} is earlier than the row before, and is read as on the same day`;
  return lineError(file, line, `${problem}; if midnight lies between them, add the dates`).message;
}
