import { PROCEDURES, type Procedure } from "../../nodes/settings.js";
import type { SubscriberRange } from "../../protocol/subscribers.js";
import { limits } from "../limits.js";
import { show, suggest } from "../source/suggest.js";
import { countIn, type CountedRow, countsTrace } from "./counts-trace.js";
import { DeviceColumn } from "./device-column.js";
import { type DigitLayout, settleDigits } from "./digit-times.js";
import { procedureOf } from "./procedure-names.js";
import { lineError, RowErrors } from "./rows.js";
import { NUMBER, parseTime, scaleOf, settleSpelling } from "./time-column.js";
import type { Spelling, TimeUnit } from "./time-column.js";
import { sameDayWarning, timeProblem, TimeSurvey } from "./time-survey.js";
import { countBelow, toMicroseconds, type Trace, type TraceRequest } from "./trace.js";
import { openTraceTable, type TableOptions, type TraceRow } from "./trace-table.js";

export interface TableTraceOptions extends TableOptions, Partial<Spelling> {
  readonly timeUnit: TimeUnit | undefined;
  readonly timeFormat: DigitLayout | undefined;
}

/** Checks every row. Throws an `InputError` with a line for each mistake. */
export function readTableTrace(
  file: string,
  group: SubscriberRange,
  options: TableTraceOptions,
): Trace {
  const table = openTraceTable(file, options);
  const givenUnit = options.timeUnit ?? table.unit;
  const digits = settleDigits(file, table.rows(), options.timeFormat, givenUnit !== undefined);
  const spelling = settleSpelling(file, table.rows(), options, table.delimiter);
  const decimal = options.decimal ?? (table.delimiter === ";" ? "comma" : "point");
  const timeIn = ({ text }: TraceRow) => digits.parse?.(text) ?? parseTime(text, spelling);
  const procedureIn = (row: TraceRow): Procedure | undefined =>
    row.procedure === "" ? options.procedure : procedureOf(row.procedure);
  const errors = new RowErrors(file);
  const survey = new TimeSurvey();
  const devices = new DeviceColumn(file, group);
  const procedures = new Set<Procedure>();

  for (const row of table.rows()) {
    const { line, text, count } = row;
    const time = timeIn(row);
    const problem = time ? survey.add({ line, text, ...time }) : timeProblem(text);
    if (problem !== undefined) errors.add(line, problem);
    if (row.device !== "") devices.note(row.device, line);
    const counted = count === undefined ? 1 : countIn(count, decimal);
    if (typeof counted === "string") errors.add(line, counted);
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
  if (rows > limits.traceRowsHeld && (firstOutOfOrder !== undefined || table.hasCounts)) {
    const limit = `is ${limits.traceRowsHeld} rows`;
    throw firstOutOfOrder === undefined
      ? lineError(file, most.line, `the limit for counts ${limit}; shorten the file`)
      : lineError(
          file,
          firstOutOfOrder,
          `the time goes back, and the limit for sorting ${limit}; sort the file`,
        );
  }

  const unit = least.kind === NUMBER ? givenUnit : undefined;
  const { origin, msPerUnit } = scaleOf(file, least, most, unit);
  const offsetOf = (value: number): number => toMicroseconds((value - origin) * msPerUnit);
  function* inFileOrder(): Generator<CountedRow> {
    for (const row of table.rows()) {
      const { line } = row;
      const time = timeIn(row);
      if (time === undefined) throw lineError(file, line, "the file changed during the run");
      const [device, procedure] = [devices.deviceOf(row.device), procedureIn(row)];
      const count = row.count === undefined ? 1 : Number(countIn(row.count, decimal));
      yield { offsetMs: offsetOf(time.value), device, procedure, count, line };
    }
  }
  const sort = (): CountedRow[] => [...inFileOrder()].sort((a, b) => a.offsetMs - b.offsetMs);
  const warnings = [...table.warnings, ...digits.warnings];
  if (survey.firstDoubtfulDay) warnings.push(sameDayWarning(file, survey.firstDoubtfulDay));
  const shared = { procedures: [...procedures], warnings };
  if (table.hasCounts) return { ...shared, ...countsTrace(file, sort(), options.intervalMs) };
  if (options.intervalMs !== undefined) {
    throw lineError(file, 1, "interval is for a column headed count; add one, or remove interval");
  }

  const samples = survey.samples.map(offsetOf).sort((a, b) => a - b);
  samples[0] = offsetOf(least.value);
  let sorted: TraceRequest[] | undefined;
  return {
    ...shared,
    lastMs: offsetOf(most.value),
    requestsBefore: (offsetMs) => (countBelow(samples, offsetMs) * rows) / samples.length,
    requests: () => (firstOutOfOrder === undefined ? inFileOrder() : (sorted ??= sort())),
  };
}
