// Runs the seeded simulation on dist/, which is faster than under the test runner.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const TESTS = new URL("../test/", import.meta.url);
// As deep as the sources, so that their relative imports hold.
const OUT = new URL("../.cache/", import.meta.url);
const OWN = "simulation/support/";
const names = [
  ...readdirSync(new URL(OWN, TESTS)).map((name) => OWN + name),
  "support/messages.ts",
];
const compilerOptions = { target: "ES2023", module: "ESNext", verbatimModuleSyntax: true };

for (const name of names) {
  const [from, to] = [new URL(name, TESTS), new URL(name.replace(/\.ts$/, ".js"), OUT)];
  if (statSync(to, { throwIfNoEntry: false })?.mtimeMs > statSync(from).mtimeMs) continue;
  const ts = createRequire(import.meta.url)("typescript");
  const source = readFileSync(from, "utf8").replaceAll("../src/", "../dist/");
  mkdirSync(new URL(".", to), { recursive: true });
  writeFileSync(to, ts.transpileModule(source, { compilerOptions }).outputText);
}
await import(new URL(`${OWN}main.js`, OUT));
