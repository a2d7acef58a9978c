import { execFile } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { MAIN, temporaryFolder } from "./cli.js";

/** The lines of a page's shell blocks that run stormbed, without their comments. */
export function commandsOf(page: string): string[] {
  return [...readFileSync(page, "utf8").matchAll(/```sh\n(.*?)```/gs)]
    .flatMap(([, block]) => block.replace(/\\\n */g, "").split("\n"))
    .map((line) => line.replace(/ +#.*/, "").trim())
    .filter((line) => line.startsWith("stormbed "));
}

/** Runs commands as they are written. `programs` are scripts that stand in for other tools. */
export function shellIn(cwd: string, programs: Record<string, string> = {}) {
  const scripts = { ...programs, stormbed: `exec "${process.execPath}" "${MAIN}" "$@"` };
  const bin = temporaryFolder(
    Object.fromEntries(
      Object.entries(scripts).map(([name, text]) => [name, `#!/bin/sh\n${text}\n`]),
    ),
  );
  for (const name of Object.keys(scripts)) chmodSync(join(bin, name), 0o755);
  const env = { ...process.env, NO_COLOR: "1", PATH: `${bin}:${process.env.PATH}` };
  return (command: string) =>
    promisify(execFile)("bash", ["-o", "pipefail", "-c", command], { cwd, env });
}
