import { z } from "zod";
import { formatDuration } from "../../kernel/units.js";
import { TIME_UNITS } from "../data/time-column.js";
import { readTrace } from "../data/trace.js";
import { defineShape } from "./shape.js";

const heading = z.string().min(1).optional();

export const trace = defineShape({
  summary: "The rows of a CSV file: a time and, if wanted, a device and a procedure.",
  namesProcedures: true,
  keys: {
    file: z.string({ error: "expected the path of a CSV file" }).min(1).describe("The CSV file."),
    speed: z.number().min(1e-6).max(1e6).default(1).describe("2 replays it twice as fast."),
    columns: z
      .strictObject({ time: heading, device: heading, procedure: heading })
      .default({})
      .describe("The headings of the columns, where they are not the usual ones."),
    timeUnit: z.enum(TIME_UNITS).optional().describe("The unit of times that are bare numbers."),
    decimal: z.enum(["point", "comma"]).optional().describe("The decimal mark."),
    dateOrder: z.enum(["dmy", "mdy"]).optional().describe("How to read a date like 03/04/2026."),
  },
  plan({ speed, columns, timeUnit, decimal, dateOrder, ...keys }, context) {
    const { entry, group, procedure, overMs } = context;
    const field = entry.at("file");
    const file = field.file(keys.file);
    const options = { columns, timeUnit, decimal, dateOrder, procedure };
    const identities = [group.name, group.count, group.firstImsi, group.subscribers?.at(-1)?.imsi];
    const rows = context.files.read(field, [file, options, identities], () =>
      readTrace(file, group, options),
    );
    if (rows === undefined) return undefined;
    if (rows.lastMs / speed >= overMs) {
      const [last, window] = [formatDuration(rows.lastMs / speed), formatDuration(overMs)];
      field.warn(`the trace goes on until ${last}, and only its first ${window} are replayed`);
    }
    return {
      procedures: rows.procedures,
      expectedBy: (offsetMs) => rows.rowsBefore(offsetMs * speed),
      *dues() {
        for (const { offsetMs, device, procedure } of rows.requests()) {
          yield { offsetMs: offsetMs / speed, device, procedure };
        }
      },
    };
  },
});
