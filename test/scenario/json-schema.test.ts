import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { builtInScenarios, descriptionOf } from "../../src/scenario/built-in.js";
import { scenarioJsonSchema } from "../../src/scenario/json-schema.js";
import { loadScenario } from "../../src/scenario/load.js";
import { builtInSchemes } from "../../src/schemes/built-in.js";
import { MINIMAL } from "./support.js";

const isValid = new Ajv({ strict: false }).compile(scenarioJsonSchema(builtInSchemes));

test.each(builtInScenarios())("$name loads, is described, and fits the schema", async (builtIn) => {
  expect(await loadScenario(builtIn.name)).toMatchObject({ name: builtIn.name, warnings: [] });
  expect(descriptionOf(builtIn)).not.toBe("");
  isValid(parse(readFileSync(builtIn.file, "utf8"), { merge: true }));
  expect(isValid.errors).toBeNull();
});

test.each([
  ["schemes: { ./mine.ts: { any: 1 }, overload-start: { start: 5 } }", true],
  ["variants: { a: , b: { devices: { phones: { hold: 1s } } } }", true],
  ["schemes: { overload-start: { strat: 5 } }", false],
  ["schemes: { overlod-start: {} }", false],
  ["mme: { capacity: fast }", false],
  ["drian: 1s", false],
])("an editor takes %s as valid: %s", (addition, verdict) => {
  expect(isValid(parse(MINIMAL + addition))).toBe(verdict);
});
