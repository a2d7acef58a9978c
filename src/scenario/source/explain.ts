import type { z } from "zod";
import { show, suggest } from "./suggest.js";

const TYPES: Readonly<Record<string, string>> = {
  object: "a map of keys and values",
  record: "a map of keys and values",
  array: "a list, such as [a, b] or lines that start with a dash",
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

/** Words zod's findings for someone who writes YAML. A schema's own message comes first. */
export function explain(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return `expected ${TYPES[issue.expected] ?? issue.expected}`;
    case "invalid_value": {
      const values = issue.values.map(String);
      if (typeof issue.input !== "string") return `expected one of ${values.join(", ")}`;
      return `${show(issue.input)} is not known; ${suggest(issue.input, values)}`;
    }
    case "too_big":
    case "too_small": {
      const [bound, inclusive, exclusive] =
        issue.code === "too_big"
          ? [issue.maximum, "at most", "less than"]
          : [issue.minimum, "at least", "more than"];
      const limit = `${issue.inclusive === false ? exclusive : inclusive} ${String(bound)}`;
      if (issue.origin === "array") return `the number of items must be ${limit}`;
      return `${issue.origin === "string" ? "the length " : ""}must be ${limit}`;
    }
    default:
      return undefined;
  }
}

/** Adds the offending value to a message that only says what was expected. */
export function withValue(message: string, value: unknown): string {
  if (!message.startsWith("expected") || message.includes(", not ")) return message;
  const isNumberAsText = typeof value === "string" && /^\d[\d,. ]*$/.test(value);
  const fix =
    isNumberAsText && message.includes("number")
      ? "; write it with no separators or leading zeros"
      : "";
  return `${message}, not ${show(value)}${fix}`;
}
