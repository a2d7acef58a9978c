// Installs the package as its users do, outside the checkout. Needs git and the npm registry.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, it } from "vitest";
import type { Summary } from "../../src/results/summary.js";
import { temporaryFolder } from "../support/cli.js";

const CHECKOUT = fileURLToPath(new URL("../..", import.meta.url));

const PROJECT = {
  "package.json": '{ "private": true, "type": "module" }',
  "storm.yaml": `
duration: 2s
network: { cells: 1 }
devices:
  phones: { count: 100, traffic: [{ do: service-request, shape: constant, rate: 20/s }] }
schemes: { ./every-other.ts: {} }
`,
  "every-other.ts": `
import type { Scheme } from "stormbed";

export default {
  name: "every-other",
  mme() {
    let seen: number = 0;
    return { admit: () => (seen++ % 2 === 0 ? { action: "drop" } : undefined) };
  },
} satisfies Scheme;
`,
  "script.ts": `
import { loadScenario, run, type Summary } from "stormbed";

const summary: Summary = await run(await loadScenario("storm.yaml"), { virtual: true });
console.log(JSON.stringify(summary));
`,
};

// The variables of the npm that runs this test would point the inner one at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_prefix|prefix))/i.test(name),
  ),
);

function call(cwd: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
}

/** The working tree as a fresh repository: no build, no packages. */
const repository = mkdtempSync(join(tmpdir(), "stormbed-repository-"));

beforeAll(() => {
  const listed = call(
    CHECKOUT,
    "git",
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  );
  for (const file of listed.split("\0")) {
    if (["", "node_modules"].includes(file) || !existsSync(join(CHECKOUT, file))) continue;
    cpSync(join(CHECKOUT, file), join(repository, file));
  }
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  call(repository, "git", "init", "--quiet");
  call(repository, "git", "add", "--all");
  call(repository, "git", ...identity, "commit", "--quiet", "--no-gpg-sign", "--message", "Test");
});

afterAll(() => rmSync(repository, { recursive: true, force: true }));

function tarball(): string {
  const clone = temporaryFolder();
  call(clone, "git", "clone", "--quiet", repository, ".");
  call(clone, "npm", "ci", "--ignore-scripts", "--prefer-offline", "--no-audit");
  const [{ filename }] = JSON.parse(call(clone, "npm", "pack", "--json"));
  return join(clone, filename);
}

it.each([
  ["npm pack", tarball],
  ["a git URL", () => `git+${pathToFileURL(repository).href}`],
])("installed from %s, it runs, and so does a user's scheme", (_, source) => {
  const project = temporaryFolder(PROJECT);
  call(project, "npm", "install", "--prefer-offline", "--no-audit", source());
  const stormbed = (...args: string[]): Summary =>
    JSON.parse(call(project, join(project, "node_modules/.bin/stormbed"), ...args, "--json"));

  const builtIn = stormbed("run", "--virtual", "--out", "built-in");
  expect(builtIn).toMatchObject({ scenario: "meter-storm", ok: true });
  expect(readFileSync(join(project, "built-in/report.html"), "utf8")).toContain("meter-storm");

  const live = stormbed("run", "storm.yaml");
  expect(live.runtime).toBe("live");
  expect(live.variants.default!.mme).toMatchObject({ received: 40, dropped: 20 });

  const bin = join(project, "node_modules/.bin/stormbed");
  call(project, bin, "deploy", "compose", "storm.yaml", "--out", "deployed");
  const inImage = (path: string) => readFileSync(join(project, "deployed/image", path), "utf8");
  expect(inImage("package-lock.json")).toBe(
    readFileSync(join(CHECKOUT, "package-lock.json"), "utf8"),
  );
  expect(inImage("deployment/files/every-other.ts")).toBe(PROJECT["every-other.ts"]);

  // The published types are enough to check a scheme and a script, and the script runs.
  const tsc = join(CHECKOUT, "node_modules/typescript/bin/tsc");
  const types = ["--types", "node", "--typeRoots", join(CHECKOUT, "node_modules/@types")];
  const options = ["--strict", "--module", "nodenext", "--target", "es2023", ...types];
  call(project, process.execPath, tsc, ...options, "script.ts", "every-other.ts");
  const scripted: Summary = JSON.parse(call(project, process.execPath, "script.js"));
  expect(scripted.variants.default!.mme).toMatchObject({ received: 40, dropped: 20 });
});
