// Generates the messages and compiles src/ into dist/. `npm run typecheck` checks the types.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { BUILD_STAMP, isStale } from "./staleness.js";

function node(...args) {
  // Standard output stays clean for `npm pack --json` and `npm start -- --json`.
  execFileSync(process.execPath, args, { stdio: ["ignore", 2, 2] });
}

function removeOrphans() {
  for (const name of readdirSync("dist", { recursive: true })) {
    const stem = /^(.*)\.(?:js|d\.ts)$/.exec(name)?.[1];
    if (stem === undefined || existsSync(join("src", name))) continue;
    if (!existsSync(join("src", `${stem}.ts`))) rmSync(join("dist", name));
  }
}

if (isStale("src/protocol/generated/tables.ts", ["proto", "scripts/generate-messages.js"])) {
  node("scripts/generate-messages.js");
}
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
node(tsc, "--noCheck", "--tsBuildInfoFile", "dist/.tsbuildinfo");
const browser = ["-p", "src/results/report/browser"];
node(tsc, "--noCheck", ...browser, "--tsBuildInfoFile", "dist/.browser.tsbuildinfo");
cpSync("src", "dist", { recursive: true, filter: (path) => !/(?<!\.d)\.ts$/.test(path) });
// npm leaves the lock out of a package, and the image of a generated deployment needs it.
cpSync("package-lock.json", "dist/deploy/dependencies.lock.json");
removeOrphans();
if (existsSync("dist/cli/main.js")) chmodSync("dist/cli/main.js", 0o755);
writeFileSync(BUILD_STAMP, "");
