import { z } from "zod";
import type { Scheme } from "../nodes/hooks/scheme.js";
import { faultSchemas } from "./schema/fault.js";
import { groupSchema } from "./schema/group.js";
import { mmeSchema, shieldSchema } from "./schema/mme.js";
import { networkSchema } from "./schema/network.js";
import { headerKeys, runKeys } from "./schema/run.js";
import { thresholdSchema } from "./thresholds.js";
import { entrySchema } from "./traffic/entry-schema.js";
import { shapes } from "./traffic/shapes.js";
import type { BackEndName } from "../nodes/settings.js";
import { backEndSchemas } from "./back-ends.js";

/** What YAML gives for a key with nothing after it. */
const orEmpty = (schema: z.ZodType): z.ZodType => schema.nullable().optional();

const backEnd = (name: BackEndName): z.ZodType =>
  orEmpty(z.union([backEndSchemas[name], z.literal(false)]));

function schemesSchema(schemes: readonly Scheme[]): z.ZodType {
  const entry = (options: z.ZodType = z.looseObject({})): z.ZodType =>
    z.union([options, z.literal(false), z.null()]);
  const named = schemes.map(({ name, summary = name, options }) => [
    name,
    entry(options).optional().describe(summary),
  ]);
  return z
    .object(Object.fromEntries(named) as z.ZodRawShape)
    .catchall(entry())
    .meta({
      propertyNames: { pattern: `^(${schemes.map(({ name }) => name).join("|")})$|[/\\\\]` },
    });
}

/** For editors. It knows the keys and their types; only loading checks them against each other. */
export function scenarioJsonSchema(schemes: readonly Scheme[]): object {
  const traffic = z.array(z.union([...shapes].map(([name, shape]) => entrySchema(name, shape))));
  const sections = {
    network: orEmpty(networkSchema).describe("Cells, radio, paging, links and sites."),
    mme: orEmpty(mmeSchema).describe("The MMEs and their work queues."),
    shield: orEmpty(shieldSchema).describe("{} puts an overload control in front of each MME."),
    hss: backEnd("hss").describe("An HSS that can congest, for all MMEs."),
    gateway: backEnd("gateway").describe("A gateway that can congest, for all MMEs."),
    devices: z
      .record(z.string(), groupSchema.extend({ traffic: orEmpty(traffic) }))
      .optional()
      .describe("Groups of devices, by name."),
    schemes: orEmpty(schemesSchema(schemes)).describe(
      "Overload controls: built-in names, or paths that start with ./",
    ),
    faults: orEmpty(z.array(z.union(Object.values(faultSchemas)))),
    thresholds: orEmpty(z.array(thresholdSchema)).describe(
      "Rules such as groups.phones.successRate > 99%.",
    ),
  };
  const variant = z.strictObject({
    ...runKeys,
    duration: runKeys.duration.optional(),
    ...sections,
  });
  const scenario = variant
    .extend({
      ...headerKeys,
      variants: orEmpty(z.record(z.string(), variant.nullable())).describe(
        "Each is merged over the rest: maps merge, lists replace.",
      ),
    })
    .meta({ title: "stormbed scenario", patternProperties: { "^(x-|\\$schema$)": {} } });
  return z.toJSONSchema(scenario, { io: "input", target: "draft-7", unrepresentable: "any" });
}
