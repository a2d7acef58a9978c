import { z } from "zod";
import { InputError } from "../../kernel/input-error.js";
import { formatDuration, positiveDuration } from "../../kernel/units.js";
import { ACCESS_CAUSES } from "../../protocol/access.js";
import { isCapture } from "../data/capture/capture-file.js";
import { readCaptureTrace } from "../data/capture/capture-trace.js";
import { DIGIT_LAYOUTS } from "../data/digit-times.js";
import { readTableTrace } from "../data/table-trace.js";
import { TIME_UNITS } from "../data/time-column.js";
import type { Trace } from "../data/trace.js";
import { bounded } from "../schema/values.js";
import { defineShape } from "./shape.js";

const heading = z.string().min(1).optional();
const TABLE_KEYS = ["columns", "timeUnit", "timeFormat", "decimal", "dateOrder", "interval"];

export const trace = defineShape({
  summary: "Your own traffic: an S1AP capture, or a CSV file of requests or of counts.",
  namesProcedures: true,
  keys: {
    file: z
      .string({ error: "expected the path of a CSV, pcap or pcapng file" })
      .min(1)
      .describe("The CSV, pcap or pcapng file."),
    speed: z.number().min(1e-6).max(1e6).default(1).describe("2 replays it twice as fast."),
    columns: z
      .strictObject({ time: heading, device: heading, procedure: heading, count: heading })
      .default({})
      .describe("The headings of the columns, where they are not the usual ones."),
    timeUnit: z.enum(TIME_UNITS).optional().describe("The unit of times that are bare numbers."),
    timeFormat: z.enum(DIGIT_LAYOUTS).optional().describe("Of dates that are a run of digits."),
    decimal: z.enum(["point", "comma"]).optional().describe("The decimal mark."),
    dateOrder: z.enum(["dmy", "mdy"]).optional().describe("How to read a date like 03/04/2026."),
    interval: bounded(positiveDuration)
      .optional()
      .describe("How long each row of counts lasts. Needed unless the rows are evenly spaced."),
    causes: z
      .array(z.enum(ACCESS_CAUSES))
      .min(1)
      .max(ACCESS_CAUSES.length)
      .optional()
      .describe("Takes from a capture only the requests with these establishment causes."),
  },
  plan(keys, { entry, group, procedure, overMs, files }) {
    const { speed, causes, columns, timeUnit, timeFormat, decimal, dateOrder } = keys;
    const field = entry.at("file");
    const file = field.file(keys.file);
    const spelling = { timeUnit, timeFormat, decimal, dateOrder };
    const options = { ...spelling, columns, procedure, intervalMs: keys.interval };
    const read = (): Trace => {
      const isTable = !isCapture(file);
      const [stray] = (isTable ? ["causes"] : TABLE_KEYS).filter((key) => entry.at(key).isPresent);
      if (stray !== undefined) {
        throw new InputError(
          `is ${isTable ? "a table" : "a capture"}, which takes no ${stray}; remove that key`,
        );
      }
      return isTable ? readTableTrace(file, group, options) : readCaptureTrace(file, causes);
    };
    const identities = [group.name, group.count, group.firstImsi, group.subscribers?.at(-1)?.imsi];
    const found = files.read(field, [file, options, causes, identities], read);
    if (found === undefined) return undefined;
    if (found.lastMs / speed >= overMs) {
      const [last, window] = [
        formatDuration(Math.ceil(found.lastMs / speed)),
        formatDuration(overMs),
      ];
      field.warn(`the trace goes on until ${last}, and only its first ${window} are replayed`);
    }
    return {
      procedures: found.procedures,
      expectedBy: (offsetMs) => found.requestsBefore(offsetMs * speed),
      *dues(random) {
        for (const { offsetMs, device, procedure } of found.requests(random)) {
          yield { offsetMs: offsetMs / speed, device, procedure };
        }
      },
    };
  },
});
