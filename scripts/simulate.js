// Runs the seeded simulation on dist/, which is faster than under the test runner.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const SOURCES = new URL("../test/simulation/support/", import.meta.url);
// As deep as the sources, so that their relative imports hold.
const OUT = new URL("../.cache/simulation/support/", import.meta.url);
const compilerOptions = { target: "ES2023", module: "ESNext", verbatimModuleSyntax: true };

mkdirSync(OUT, { recursive: true });
for (const name of readdirSync(SOURCES)) {
  const [from, to] = [new URL(name, SOURCES), new URL(name.replace(/\.ts$/, ".js"), OUT)];
  if (statSync(to, { throwIfNoEntry: false })?.mtimeMs > statSync(from).mtimeMs) continue;
  const ts = createRequire(import.meta.url)("typescript");
  const source = readFileSync(from, "utf8").replaceAll("../src/", "../dist/");
  writeFileSync(to, ts.transpileModule(source, { compilerOptions }).outputText);
}
await import(new URL("main.js", OUT));
