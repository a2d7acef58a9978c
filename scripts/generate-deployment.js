// Writes Dockerfile, docker-compose.yml, deploy/ and grafana/ from the built-in demo scenarios.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { DEMO_FOLDERS, demoFiles } from "../dist/deploy/demo.js";

const files = await demoFiles();
for (const folder of DEMO_FOLDERS) rmSync(folder, { recursive: true, force: true });
for (const [path, content] of files) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
