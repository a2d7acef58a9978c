import { PROCEDURES, type Procedure } from "../../nodes/settings.js";
import type { SubscriberRange } from "../../protocol/subscribers.js";
import { limits } from "../limits.js";
import { show, suggest } from "../source/suggest.js";
import { DeviceColumn } from "./device-column.js";
import { lineError, RowErrors } from "./rows.js";
import { NUMBER, parseTime, scaleOf, settleSpelling } from "./time-column.js";
import type { Extreme, Spelling, TimeUnit } from "./time-column.js";
import { MIDNIGHT_JUMP_MS, TIME_OF_DAY } from "./timestamps.js";
import { openTraceTable, procedureOf, type ColumnNames, type TraceRow } from "./trace-table.js";

const SAMPLES_MAX = 16_384;

export interface TraceOptions extends Partial<Spelling> {
  readonly columns: ColumnNames;
  readonly timeUnit: TimeUnit | undefined;
  /** For rows that name none. */
  readonly procedure: Procedure | undefined;
}

export interface TraceRequest {
  readonly offsetMs: number;
  readonly device: number | undefined;
  readonly procedure: Procedure | undefined;
}

export interface Trace {
  readonly procedures: readonly Procedure[];
  readonly lastMs: number;
  readonly warnings: readonly string[];
  /** Exact for a short trace, and from an even sample of a long one. */
  rowsBefore(offsetMs: number): number;
  /** In order of time. A file that is in order is read as they are asked for. */
  requests(): Iterable<TraceRequest>;
}

/** What one pass learns of the times, in bounded memory. */
class TimeSurvey {
  rows = 0;
  least: Extreme | undefined;
  most: Extreme | undefined;
  firstOutOfOrder: number | undefined;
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
    if (time.value < last.value) this.firstOutOfOrder ??= time.line;
    this.least = time.value < least.value ? time : least;
    this.most = time.value > most.value ? time : most;
    if (this.rows++ % this.stride === 0 && this.samples.push(time.value) === SAMPLES_MAX) {
      this.samples = this.samples.filter((_, index) => index % 2 === 0);
      this.stride *= 2;
    }
    return undefined;
  }
}

function timeProblem(text: string): string {
  if (text === "") return "the row has no time; add one or remove the row";
  if (/^-\s*[\d.,]/.test(text)) return `${show(text)} is before the start; times begin at 0`;
  return `cannot read ${show(text)} as a time; write seconds such as 1.5, or a timestamp such as 2026-03-04T10:15:00.5Z, in the same way in all rows`;
}

function countBelow(sorted: readonly number[], limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? limit) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Checks every row, and keeps none. Throws an `InputError` with a line for each mistake. */
export function readTrace(file: string, group: SubscriberRange, options: TraceOptions): Trace {
  const table = openTraceTable(file, options.columns);
  const spelling = settleSpelling(file, table.rows(), options, table.delimiter);
  const errors = new RowErrors(file);
  const survey = new TimeSurvey();
  const devices = new DeviceColumn(file, group);
  const procedures = new Set<Procedure>();
  const procedureIn = (row: TraceRow): Procedure | undefined =>
    row.procedure === "" ? options.procedure : procedureOf(row.procedure);

  for (const row of table.rows()) {
    const { line, text } = row;
    const time = parseTime(text, spelling);
    const problem = time
      ? survey.add({ line, text, kind: time.kind, value: time.value })
      : timeProblem(text);
    if (problem !== undefined) errors.add(line, problem);
    if (row.device !== "") devices.note(row.device, line);
    const procedure = procedureIn(row);
    if (procedure !== undefined) procedures.add(procedure);
    else if (row.procedure === "") {
      throw lineError(file, line, "the row names no procedure; add do to the traffic entry");
    } else {
      const fix = suggest(row.procedure, PROCEDURES);
      errors.add(line, `${show(row.procedure)} is not a procedure; ${fix}`);
    }
  }
  errors.throwIfAny();
  devices.settle();
  const { least, most, rows, firstOutOfOrder } = survey;
  if (least === undefined || most === undefined) throw lineError(file, 1, "there are no rows");
  if (firstOutOfOrder !== undefined && rows > limits.unsortedTraceRows) {
    const limit = `the limit for sorting is ${limits.unsortedTraceRows} rows`;
    throw lineError(file, firstOutOfOrder, `the time goes back, and ${limit}; sort the file`);
  }

  const unit = least.kind === NUMBER ? (options.timeUnit ?? table.unit) : undefined;
  const { origin, msPerUnit } = scaleOf(file, least, most, unit);
  // To the microsecond, which hides the binary noise of subtracting two Unix times.
  const offsetOf = (value: number): number => Math.round((value - origin) * msPerUnit * 1e3) / 1e3;
  const samples = survey.samples.map(offsetOf).sort((a, b) => a - b);
  samples[0] = offsetOf(least.value);

  function* inFileOrder(): Generator<TraceRequest> {
    for (const row of table.rows()) {
      const time = parseTime(row.text, spelling);
      if (time === undefined) throw lineError(file, row.line, "the file changed during the run");
      const device = devices.deviceOf(row.device);
      yield { offsetMs: offsetOf(time.value), device, procedure: procedureIn(row) };
    }
  }
  let sorted: TraceRequest[] | undefined;
  return {
    procedures: [...procedures],
    lastMs: offsetOf(most.value),
    warnings: table.warnings,
    rowsBefore: (offsetMs) => (countBelow(samples, offsetMs) * rows) / samples.length,
    requests: () =>
      firstOutOfOrder === undefined
        ? inFileOrder()
        : (sorted ??= [...inFileOrder()].sort((a, b) => a.offsetMs - b.offsetMs)),
  };
}
