import type { z } from "zod";
import type { Scalar } from "./tree.js";

/** The schema under any defaults, optionals and transforms. */
export function innerOf(schema: z.core.$ZodType): z.core.$ZodTypes["_zod"]["def"] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if (def.type === "pipe") return innerOf(def.in);
  return "innerType" in def ? innerOf(def.innerType) : def;
}

const BOOLEANS = /^(?:(true|yes|on)|false|no|off)$/i;

/** Reads `UDP`, `"400"` and `yes` as meant, where the schema leaves only one meaning. */
export function conform(text: string, schema: z.core.$ZodType): Scalar {
  const def = innerOf(schema);
  const spelledAlike = (values: readonly unknown[]): Scalar | undefined =>
    (values.find((value) => value === text) ??
      values.find((value) => String(value).toLowerCase() === text.toLowerCase())) as Scalar;
  switch (def.type) {
    case "number":
      return /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text) ? Number(text) : text;
    case "boolean": {
      const match = BOOLEANS.exec(text);
      return match === null ? text : match[1] !== undefined;
    }
    case "enum":
      return spelledAlike(Object.values(def.entries)) ?? text;
    case "literal":
      return spelledAlike(def.values) ?? text;
    case "union": {
      if (def.options.some((option) => innerOf(option).type === "string")) return text;
      return def.options.map((option) => conform(text, option)).find((one) => one !== text) ?? text;
    }
    default:
      return text;
  }
}
