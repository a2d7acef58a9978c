import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { describe, expect, test } from "vitest";
import { chartsOf, readDashboards } from "../deploy/dashboard-model.js";

/** The `jsonschema/` folder of grafana/grafana-foundation-sdk. */
const schemas = process.env.STORMBED_GRAFANA_SCHEMAS;

test.each(["deploy/prometheus.yml", "deploy/watch-prometheus.yml"])(
  "promtool accepts %s",
  (file) => {
    expect(execFileSync("promtool", ["check", "config", file]).toString()).toContain("SUCCESS");
  },
);

describe.skipIf(schemas === undefined)("Grafana's own schemas", () => {
  const ajv = new Ajv({ strict: false, validateFormats: false });

  function errorsOf(schema: string, definition: string | undefined, value: unknown) {
    if (ajv.getSchema(schema) === undefined) {
      const text = readFileSync(join(schemas!, `${schema}.jsonschema.json`), "utf8");
      const parsed = JSON.parse(text);
      // The SDK's type for an override's value is `any`, which its JSON Schema renders as an
      // object. Such a value is checked below, against the option that it sets.
      if (schema === "dashboard") parsed.definitions.DynamicConfigValue.properties.value = true;
      ajv.addSchema(parsed, schema);
    }
    ajv.validate(definition === undefined ? schema : `${schema}#/definitions/${definition}`, value);
    return ajv.errors ?? [];
  }

  test.each(readDashboards())("accept %s", (_, dashboard) => {
    expect(errorsOf("dashboard", undefined, dashboard)).toEqual([]);
    for (const { title, type, options, fieldConfig, targets = [] } of chartsOf(dashboard)) {
      expect(errorsOf(type, "Options", options), title).toEqual([]);
      if (type === "timeseries") {
        expect(errorsOf(type, "FieldConfig", fieldConfig?.defaults.custom), title).toEqual([]);
      }
      for (const { id, value } of fieldConfig?.overrides.flatMap((one) => one.properties) ?? []) {
        const [, custom] = id.split("custom.");
        const errors = errorsOf(custom ? type : "dashboard", "FieldConfig", {
          [custom ?? id]: value,
        });
        expect(errors, `${title}: ${id}`).toEqual([]);
      }
      for (const target of targets) {
        expect(errorsOf("prometheus", undefined, target), title).toEqual([]);
      }
    }
  });

  test("refuse a panel that is too wide, and a query that is no text", () => {
    const [, dashboard] = readDashboards()[0]!;
    const panel = chartsOf(dashboard)[0]!;
    panel.gridPos.w = 25;
    expect(errorsOf("dashboard", undefined, dashboard)).not.toEqual([]);
    expect(errorsOf("prometheus", undefined, { ...panel.targets![0], expr: 1 })).not.toEqual([]);
  });
});
