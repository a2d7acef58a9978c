import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { Summary } from "../../src/results/summary.js";
import { runVariant } from "../../src/run/run-variant.js";
import { loadScenario } from "../../src/scenario/load.js";
import { runCli, temporaryFolder } from "../support/cli.js";

const STORM = `
duration: 4s
mme: { capacity: 100/s, queue: 20 }
devices:
  phones: { count: 50, traffic: [{ do: service-request, shape: poisson, rate: 10/s }] }
  meters: { count: 200, priority: low, traffic: [{ do: service-request, shape: uniform, at: 1s, over: 1s }] }
`;

async function plansIn(files: Record<string, string>) {
  const folder = temporaryFolder(files);
  return { folder, plans: (await loadScenario(join(folder, "s.yaml"))).variants };
}

describe("what a scheme keeps in its module", () => {
  const dropping = (head: string) => `${head}
    export default { name: "state", mme: () => ({ admit: () => (next() > 100 ? { action: "drop" } : undefined) }) };`;
  const counter = "let seen = 0; const next = () => ++seen;";
  const exported = `${counter} export { next };`;

  it.each<[string, string, Record<string, string>]>([
    ["TypeScript", "a.ts", { "a.ts": dropping(counter) }],
    ["JavaScript with await", "a.mjs", { "a.mjs": dropping(`await null; ${counter}`) }],
    ["an import", "a.ts", { "a.ts": dropping('import { next } from "./b.js";'), "b.ts": exported }],
    [
      "an import of JavaScript",
      "a.mjs",
      { "a.mjs": dropping('import { next } from "./b.mjs";'), "b.mjs": exported },
    ],
    [
      "an import of CommonJS",
      "a.mjs",
      {
        "a.mjs": dropping('import next from "./b.cjs";'),
        "b.cjs": `${counter} module.exports = next;`,
      },
    ],
    [
      "imported JSON",
      "a.ts",
      {
        "a.ts": dropping('import b from "./b.json"; const next = () => ++b.count.seen;'),
        "b.json": '{ "count": { "seen": 0 } }',
      },
    ],
  ])("in %s reaches no other variant or run", async (_, entry, files) => {
    const yaml = `${STORM}schemes: { ./${entry}: {} }\nvariants: { a: {}, b: {} }`;
    const { plans } = await plansIn({ ...files, "s.yaml": yaml });
    const results = [];
    for (const plan of [...plans, ...plans]) results.push((await runVariant(plan)).result);
    expect(results[0]?.mme.served).toBeGreaterThan(50);
    expect(results[0]?.mme.served).toBeLessThanOrEqual(100);
    for (const result of results) expect(result).toEqual(results[0]);
  });

  it("or options reaches no other node, nor a node after its restart", async () => {
    const { plans } = await plansIn({
      "s.yaml": `${STORM}network: { cells: 3 }\nfaults: [{ at: 1s, restart: mme-1, down: 1s }]\nschemes: { ./a.ts: { boots: 0 } }`,
      "a.ts": `
        let boots = 0;
        const metric = { name: "stormbed_boots_total", help: "Boots that each part knew of." };
        const part = (api, options) => api.instruments.counter(metric).add(++boots * ++options.boots);
        export default { name: "a", mme: part, enb: part, figures: { known: (all) => all.total(metric) + boots } };`,
    });
    expect((await runVariant(plans[0]!)).result.schemes.a).toEqual({ known: 3 + 2 });
  });

  it("is shared by two schemes in one node, which find each other's options", async () => {
    const { plans } = await plansIn({
      "s.yaml": `${STORM}schemes: { ./a.mjs: { n: 7 }, ./b.ts: {} }`,
      "a.mjs": 'export default { name: "a" };',
      "b.ts": `import a from "./a.mjs";
        export default { name: "b", mme: (mme) => ({ admit: () => mme.optionsOf(a).n === 7 && { action: "drop" } }) };`,
    });
    expect((await runVariant(plans[0]!)).result.mme.served).toBe(0);
  });

  it("comes from the text that was loaded, though the file is edited meanwhile", async () => {
    const yaml = `${STORM}schemes: { ./a.ts: {} }`;
    const { folder, plans } = await plansIn({
      "s.yaml": yaml,
      "a.ts": dropping("const next = () => 101;"),
    });
    writeFileSync(join(folder, "a.ts"), dropping(counter));
    expect((await runVariant(plans[0]!)).result.mme.served).toBe(0);
  });
});

it("a scheme anywhere imports stormbed/scheme", async () => {
  const { plans } = await plansIn({
    "s.yaml": `${STORM}schemes: { ./a.mjs: { wait: 1.5s } }`,
    "a.mjs": `import { duration } from "stormbed/scheme";
      import { z } from "zod";
      export default { name: "a", options: z.object({ wait: duration }) };`,
  });
  expect(plans[0]?.schemes[0]?.options).toEqual({ wait: 1_500 });
});

it.each([
  ['export default { name: "a", async mme() {} };', /a\.ts: the scheme's mme is async/],
  ['export default new (class { name = "a"; eNB() {} })();', /no "eNB"; did you mean enb\?/],
  ['export default { name: "a", figures: { x: async () => 1 } };', /figure x .* not async/],
])("%s is refused when it loads", async (code, message) => {
  await expect(
    plansIn({ "s.yaml": `${STORM}schemes: { ./a.ts: {} }`, "a.ts": code }),
  ).rejects.toThrow(message);
});

it.each([
  [
    'async onServed() { throw new Error("boom"); }',
    /^error: scheme bad on mme-1: its hook onServed is async/m,
  ],
  [
    'onServed() { void Promise.reject(new Error("boom")); }',
    /^error: scheme bad threw in a promise .*bad\.ts:1: boom$/m,
  ],
  [
    'onServed() { void Promise.reject("boom"); }',
    /^error: scheme bad threw in a promise .*: boom$/m,
  ],
  [
    'onServed() { setImmediate(() => { throw new Error("boom"); }); }',
    /^error: scheme bad threw .*: boom$/m,
  ],
])("%s ends the run by name, and the variant before it is written", async (hook, message) => {
  const cwd = temporaryFolder({
    "s.yaml": `${STORM}variants: { plain: {}, t: { schemes: { ./bad.ts: {} } } }`,
    "bad.ts": `export default { name: "bad", mme: () => ({ ${hook} }) };`,
  });
  const { code, stderr } = await runCli(["run", "s.yaml", "--virtual", "--out", "out"], { cwd });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(code).toBe(1);
  const summary = JSON.parse(readFileSync(join(cwd, "out/summary.json"), "utf8")) as Summary;
  expect([summary.ok, Object.keys(summary.variants)]).toEqual([false, ["plain"]]);
});
