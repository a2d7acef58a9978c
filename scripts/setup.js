// Lets `npm start` and `npm test` work on a fresh clone: installs and builds when needed.
import { spawnSync } from "node:child_process";
import { BUILD_STAMP, isStale } from "./staleness.js";

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (isStale("node_modules/.package-lock.json", ["package-lock.json"])) {
  console.error("Installing dependencies...");
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error");
}
if (isStale(BUILD_STAMP, ["src", "proto", "tsconfig.json"])) {
  console.error("Building...");
  run("node scripts/build.js");
}
