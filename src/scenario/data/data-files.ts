import { InputError } from "../../kernel/input-error.js";
import type { Field } from "../source/field.js";

/** Reads a user's file once, however many variants name it. */
export class DataFiles {
  private readonly results = new Map<string, unknown>();

  /** `key` holds all that the result depends on. A bad file is reported on `field`. */
  read<Result extends { readonly warnings: readonly string[] }>(
    field: Field,
    key: unknown,
    load: () => Result,
  ): Result | undefined {
    const id = JSON.stringify(key);
    try {
      if (!this.results.has(id)) this.results.set(id, load());
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.results.set(id, error);
    }
    const result = this.results.get(id) as Result | InputError;
    if (result instanceof InputError) {
      for (const line of result.message.split("\n")) field.error(line);
      return undefined;
    }
    for (const warning of result.warnings) field.warn(warning);
    return result;
  }
}
