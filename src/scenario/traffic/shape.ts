import type { z } from "zod";
import type { Random } from "../../kernel/random.js";
import type { GroupSettings, Procedure } from "../../nodes/settings.js";
import type { DataFiles } from "../data/data-files.js";
import type { Field } from "../source/field.js";

/** A request, timed from the start of its window. */
export interface Due {
  readonly offsetMs: number;
  /** Without it, the next device of the group's walk. */
  readonly device?: number | undefined;
  readonly procedure?: Procedure | undefined;
  readonly lastOfBatch?: boolean;
}

/** The requests of one window of a traffic entry. */
export interface Pattern {
  /** The procedures that its requests name, where the entry's `do` is not all. */
  readonly procedures?: readonly Procedure[];
  /** How many requests are expected before `offsetMs`. */
  expectedBy(offsetMs: number): number;
  /** In order of time. It may go on past the window, where it is cut off. */
  dues(random: Random): Iterable<Due>;
}

export interface ShapeContext {
  readonly entry: Field;
  readonly group: GroupSettings;
  /** The entry's `do`. */
  readonly procedure: Procedure | undefined;
  /** Infinity only for a shape that does not `spread`. */
  readonly overMs: number;
  readonly files: DataFiles;
}

export interface Shape<Keys extends z.ZodRawShape = z.ZodRawShape> {
  readonly summary: string;
  /** The keys that it takes beside those of every entry. */
  readonly keys: Keys;
  /** It is stretched over its window, which must therefore end. */
  readonly spreads?: boolean;
  /** Its requests may name their procedure, so that `do` is optional. */
  readonly namesProcedures?: boolean;
  /** Gives nothing after it has reported an error on `context.entry`. */
  plan(keys: z.output<z.ZodObject<Keys>>, context: ShapeContext): Pattern | undefined;
}

export function defineShape<Keys extends z.ZodRawShape>(shape: Shape<Keys>): Shape<Keys> {
  return shape;
}
