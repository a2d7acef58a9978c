import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { parseScenario } from "../../src/scenario/load.js";
import { temporaryFolder } from "../support/cli.js";
import { MINIMAL, planOf, refusalOf } from "./support.js";

const schemes: Scheme[] = [
  {
    name: "gate",
    options: z.object({ limit: z.number().max(9).default(3) }),
    controls: () => ["paging"],
  },
  { name: "pager", controls: () => ["paging"], control: () => undefined },
  { name: "picky", refuse: (_, { cells }) => (cells.length < 2 ? "needs two cells" : undefined) },
];

test("a scheme gets its defaults, and a control part adds the control node", async () => {
  const gate = await planOf(`${MINIMAL}schemes:\n  gate:`, { schemes });
  expect(gate.schemes[0]?.options).toEqual({ limit: 3 });
  const pager = await planOf(`${MINIMAL}schemes: { pager: {} }`, { schemes });
  expect(pager.links.at(-1)).toMatchObject({ from: "control-1", to: "mme-1" });
});

test.each([
  ["gate: { limt: 2 }", ":4: schemes.gate.limt: unknown key; did you mean limit?"],
  ["gate: { limit: 10 }", ":4: schemes.gate.limit: must be at most 9"],
  ["gaet: {}", "unknown scheme; did you mean gate?"],
  ["mine.ts: {}", "write ./mine.ts"],
  [
    "gate: {}\n  pager: {}",
    ":5: schemes.pager: cannot be combined with gate, as both control paging",
  ],
  ["picky: {}", "schemes.picky: needs two cells"],
])("%j is refused", async (entry, message) => {
  expect(await refusalOf(`${MINIMAL}schemes:\n  ${entry}`, { schemes })).toContain(message);
});

test("a user's module imports zod and its neighbours, and can be moved", async () => {
  const folder = temporaryFolder({
    "mine.ts": `import { z } from "zod";
      import { LIMIT } from "./lib/limit.js";
      export default { name: "mine", options: z.object({ a: z.number(), b: z.number().default(LIMIT) }) };`,
    "lib/limit.ts": "export const LIMIT: number = 7;",
  });
  const options = { file: join(folder, "s.yaml"), set: ["schemes../mine.ts.a=2"] };
  const scenario = await parseScenario(`${MINIMAL}schemes: { ./mine.ts: { a: 1 } }`, options);
  expect(scenario.variants[0]?.schemes[0]?.options).toEqual({ a: 2, b: 7 });
  expect(scenario.files).toEqual([join(folder, "mine.ts"), join(folder, "lib/limit.ts")]);
  expect(scenario.toYaml(() => "copies/mine.ts")).toContain("./copies/mine.ts:");
});

test.each([
  ["\n\nconst a: = 1;", "mine.ts:3: "],
  ['interface A {\n  a: 1;\n}\nthrow new Error("boom");', "mine.ts:4: boom"],
  ["export const scheme = {};", "mine.ts: its default export is not a scheme"],
  ['export default { name: "a", nme() {} };', 'a scheme has no "nme"'],
  ['export default { name: "a",\n refuse() { throw new Error("no"); } };', "mine.ts:2: no"],
])("a broken module is named with its line (%#)", async (source, message) => {
  const file = join(temporaryFolder({ "mine.ts": source }), "s.yaml");
  expect(await refusalOf(`${MINIMAL}schemes: { ./mine.ts: {} }`, { file })).toContain(message);
});
