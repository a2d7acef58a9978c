import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scenarioJsonSchema } from "../../src/scenario/json-schema.js";
import { parseScenario } from "../../src/scenario/load.js";
import { MINIMAL } from "./support.js";

const read = (name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), "utf8");
const page = read("scenarios") + read("own-data");

test("the reference names every key", () => {
  const keys = new Set<string>();
  JSON.stringify(scenarioJsonSchema([]), (key, value) => {
    if (key === "properties") for (const name of Object.keys(value)) keys.add(name);
    return value;
  });
  expect(keys.size).toBeGreaterThan(80);
  expect([...keys].filter((key) => !new RegExp(`[\`.]${key}\`| ${key}: `).test(page))).toEqual([]);
});

test("the reference's examples load", async () => {
  const examples = [...page.matchAll(/```yaml\n([^`]*)```/g)].map(([, yaml = ""]) => yaml);
  expect(examples.length).toBeGreaterThan(5);
  for (const yaml of examples.filter((example) => !/gate\.ts|monday/.test(example))) {
    const whole = yaml.startsWith("traffic:")
      ? `duration: 1h\ndevices:\n a:\n  count: 1\n${yaml.replace(/^/gm, "  ")}`
      : (yaml.startsWith("duration:") ? "" : MINIMAL) + yaml;
    await expect(parseScenario(whole)).resolves.toBeDefined();
  }
});
