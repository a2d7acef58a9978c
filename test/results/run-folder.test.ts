import { readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { InputError } from "../../src/kernel/input-error.js";
import { createRunFolder, fileNameOf, writeScenario } from "../../src/results/run-folder.js";
import { loadScenario } from "../../src/scenario/load.js";
import { temporaryFolder } from "../support/cli.js";

it("gives a folder to only one of the runs that want it at once", async () => {
  const out = join(temporaryFolder(), "deep", "out");
  const claims = await Promise.allSettled([1, 2, 3, 4].map(() => createRunFolder("storm", out)));
  expect(claims.filter(({ status }) => status === "fulfilled")).toEqual([
    { status: "fulfilled", value: out },
  ]);
});

it("takes a folder with other files in it", async () => {
  const out = temporaryFolder({ "stdout.txt": "" });
  await expect(createRunFolder("storm", out)).resolves.toBe(out);
});

it.each([
  ["summary.json", "", /already holds a run/],
  ["scenario.yaml", "", /already holds scenario.yaml/],
  ["notes.txt", "notes.txt", /it is a file/],
  ["notes.txt", "notes.txt/out", /a part of its path is a file/],
])("leaves %s alone when --out is '%s'", async (file, out, message) => {
  const folder = temporaryFolder({ [file]: "mine" });
  const claim = createRunFolder("storm", join(folder, out));
  await expect(claim).rejects.toThrow(InputError);
  await expect(claim).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual([file]);
  expect(readFileSync(join(folder, file), "utf8")).toBe("mine");
});

it("turns any name into one part of a path, and different names into different parts", () => {
  expect(["aimd", "Zähler 2", "../x", "..", "-rf"].map(fileNameOf)).toEqual([
    "aimd",
    "Zähler%202",
    "%2e.%2fx",
    "%2e%2e",
    "%2drf",
  ]);
  const property = fc.property(
    fc.string({ minLength: 1, maxLength: 15, unit: "binary" }),
    (name) => {
      expect(fileNameOf(name)).toMatch(/^[^./\\:\0][^/\\:\0]*$/u);
      expect(decodeURIComponent(fileNameOf(name))).toBe(name);
    },
  );
  fc.assert(property, { seed: 1 });
});

it("keeps long names apart, within what a file system takes", () => {
  const [a, b] = ["a", "b"].map((last) => fileNameOf("𠀀".repeat(62) + last));
  expect(a).not.toBe(b);
  expect(Buffer.byteLength(a!)).toBeLessThanOrEqual(200);
});

it("stores a scenario that runs wherever its folder goes, without the originals", async () => {
  const home = temporaryFolder({
    "source/a/times.csv": "time\n1\n",
    "source/b/times.csv": "time\n2\n3\n",
    "source/storm.yaml": `
      duration: 5s
      devices:
        a: { count: 5, traffic: [{ do: tau, shape: trace, file: a/times.csv }] }
        b: { count: 5, traffic: [{ do: tau, shape: trace, file: b/times.csv }] }
    `,
  });
  const scenario = await loadScenario(join(home, "source/storm.yaml"), { seed: 9 });
  await writeScenario(await createRunFolder("storm", join(home, "out")), scenario);
  rmSync(join(home, "source"), { recursive: true });
  renameSync(join(home, "out"), join(home, "moved"));

  const stored = await loadScenario(join(home, "moved/scenario.yaml"));
  const sources = stored.variants[0]!.nodes.flatMap(({ traffic }) => traffic);
  expect(stored.seed).toBe(9);
  expect(sources.map((source) => source.arrivals().next().value.dueMs)).toEqual([1_000, 2_000]);
});
