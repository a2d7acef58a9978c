import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli } from "../support/cli.js";

test("it writes a folder that holds all that its image needs, and says what to type", async () => {
  const args = ["deploy", "kubernetes", "demo", "--seed", "7", "--out", "a/b"];
  const { code, stdout, cwd } = await runCli([...args, "--image", "registry.example:5000/s:1"]);
  expect(code).toBe(0);
  expect(stdout).toContain("docker build -t registry.example:5000/s:1 image");
  const read = (path: string) => readFileSync(join(cwd, "a/b", path), "utf8");
  expect(read("kubernetes/testbed.yaml")).toContain("image: registry.example:5000/s:1");
  expect(read("image/deployment/scenario.yaml")).toContain("seed: 7");
  expect(JSON.parse(read("image/package-lock.json")).name).toBe("stormbed");
  expect(read("image/dist/cli/main.js")).toContain("parseAsync");
});

test.each([
  [["swarm", "demo", "--out", "x"], /compose, kubernetes/],
  [["compose", "demo", "--out", "x", "--image", "Bad $name"], /lower-case image name/],
])("%j is refused", async (args, message) => {
  const { code, stderr } = await runCli(["deploy", ...args]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});
