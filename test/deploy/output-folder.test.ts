import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { writeDeployment } from "../../src/deploy/output-folder.js";
import { InputError } from "../../src/kernel/input-error.js";

let folder: string;
const write = (files: Record<string, string>, to = folder) =>
  writeDeployment(to, new Map(Object.entries(files)), ["runs"]);
const read = (path: string) => readFileSync(join(folder, path), "utf8");

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "stormbed-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

test("a new deployment replaces the earlier one, and keeps its results", () => {
  write({ "a.yml": "1", "image/old.js": "1" });
  writeFileSync(join(folder, "runs/summary.json"), "{}");
  write({ "a.yml": "2" });
  expect(read("a.yml")).toBe("2");
  expect(existsSync(join(folder, "image/old.js"))).toBe(false);
  expect(read("runs/summary.json")).toBe("{}");
});

test.each([
  ["made", {}],
  ["changed", { "b.yml": "1" }],
])("a file that the user %s stops it before it writes anything", (_, earlier) => {
  write({ "a.yml": "1", ...earlier });
  writeFileSync(join(folder, "b.yml"), "mine");
  expect(() => write({ "a.yml": "2", "b.yml": "2" })).toThrow(/b\.yml is not as stormbed wrote/);
  expect([read("a.yml"), read("b.yml")]).toEqual(["1", "mine"]);
});

test("a file in place of the folder is the user's mistake", () => {
  writeFileSync(join(folder, "file"), "");
  expect(() => write({ "a.yml": "1" }, join(folder, "file"))).toThrow(InputError);
});

test("containers of other users can read it and write results, whatever the umask", () => {
  const umask = process.umask(0o077);
  try {
    write({ "grafana/dashboards/home.json": "{}" });
  } finally {
    process.umask(umask);
  }
  const mode = (path: string) => statSync(join(folder, path)).mode & 0o777;
  expect(["grafana/dashboards", "grafana/dashboards/home.json", "runs"].map(mode)).toEqual([
    0o755, 0o644, 0o777,
  ]);
});
