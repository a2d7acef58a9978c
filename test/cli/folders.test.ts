import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { carry } from "../../src/deploy/carried-files.js";
import { run } from "../../src/run/run.js";
import { contentsOf, digestOf } from "../../src/scenario/digest.js";
import { loadScenario } from "../../src/scenario/load.js";
import { findCapacity } from "../../src/studies/capacity/capacity.js";
import { BURST, InlinePool } from "../studies/support.js";
import { runCli, temporaryFolder } from "../support/cli.js";

const digestIn = async (file: string) => digestOf([contentsOf(await loadScenario(file))]);

test("a linked scheme's imports travel with it, into a run's folder and a deployment", async () => {
  const folder = temporaryFolder({
    "here/s.yaml": `${BURST}schemes: { ./link.ts: {} }`,
    "here/limit.ts": "export const limit = 1;",
    "there/real.ts": `import { limit } from "./limit.js";
      export default { name: "a", mme: () => ({ admit: ({ device }) => device >= limit && { action: "drop" } }) };`,
    "there/limit.ts": "export const limit = 5;",
  });
  symlinkSync("../there/real.ts", join(folder, "here/link.ts"));
  const scenario = await loadScenario(join(folder, "here/s.yaml"));
  const digest = await digestOf([contentsOf(scenario)]);
  const first = await run(scenario, { virtual: true, out: join(folder, "out") });
  expect(first.variants.default?.mme.served).toBe(5);
  const deployed = temporaryFolder(Object.fromEntries(carry(scenario, []).files));
  for (const source of ["here", "there"]) rmSync(join(folder, source), { recursive: true });

  for (const copy of [join(folder, "out"), deployed]) {
    const file = join(copy, "scenario.yaml");
    const again = await run(await loadScenario(file), { virtual: true, out: join(copy, "again") });
    expect(again.variants).toEqual(first.variants);
    expect(await digestIn(file)).toBe(digest);
  }
});

test.each(["a.ts", "b.ts", "t.csv"])("a scenario's digest follows the text of %s", async (file) => {
  const files = {
    "s.yaml": `duration: 1s
devices: { m: { count: 1, traffic: [{ do: tau, shape: trace, file: t.csv }] } }
schemes: { ./a.ts: {} }`,
    "a.ts": 'import "./b.js"; export default { name: "a" }; // 0',
    "b.ts": "// 0",
    "t.csv": "time\n0",
  };
  const [one, other] = [temporaryFolder(files), temporaryFolder(files)];
  const digest = await digestIn(join(one, "s.yaml"));
  expect(await digestIn(join(other, "s.yaml"))).toBe(digest);
  writeFileSync(join(other, file), ".5", { flag: "a" });
  expect(await digestIn(join(other, "s.yaml"))).not.toBe(digest);
});

test("capacity writes the probes that it has when one breaks", async () => {
  const folder = temporaryFolder({
    "s.yaml": `${BURST}schemes: { ./a.ts: {} }`,
    "a.ts":
      'export default { name: "a", mme(mme) { if (mme.devices.count > 10) throw new Error("boom"); } };',
  });
  const options = { vary: "devices.meters.count", precision: 0.01, out: join(folder, "out") };
  await expect(findCapacity(join(folder, "s.yaml"), options, new InlinePool())).rejects.toThrow(
    "boom",
  );
  const written = (name: string) => readFileSync(join(folder, "out", name), "utf8");
  expect(JSON.parse(written("capacity.json"))).toMatchObject({
    ok: false,
    interrupted: false,
    error: expect.stringContaining("boom"),
    variants: { default: { outcome: "broken", limit: "8", probes: [{ value: "8", ok: true }] } },
  });
  expect(written("report.html")).toContain("boom");
});

test("report overwrites no study's report", async () => {
  const studies = ["sweep", "capacity", "reproduction"];
  const files = studies.flatMap((name) => [
    [`${name}/${name}.json`, "{}"],
    [`${name}/report.html`, "mine"],
  ]);
  const cwd = temporaryFolder({ "s.yaml": BURST, ...Object.fromEntries(files) });
  symlinkSync("sweep/report.html", join(cwd, "link.html"));
  await run(await loadScenario(join(cwd, "s.yaml")), { virtual: true, out: join(cwd, "run") });
  for (const out of [...studies.map((name) => `${name}/report.html`), "link.html"]) {
    const { code, stderr } = await runCli(["report", "run", "--out", out], { cwd });
    expect([code, stderr]).toEqual([2, expect.stringContaining("own report")]);
    expect(readFileSync(join(cwd, out), "utf8")).toBe("mine");
  }
});

test.each([
  "run s.yaml --base-port 65535",
  "run s.yaml --virtual --trace 1",
  "conduct s.yaml --address nonsense",
  "sweep s.yaml --vary mme.capacity=1/s,fast",
  "capacity s.yaml --vary mme.queue=9..x",
  "reproduce tr-37868 --only nothing",
  "report nowhere",
  "deploy compose s.yaml --set mme.capacity=fast",
])("%s leaves --out empty", async (command) => {
  const cwd = temporaryFolder({ "s.yaml": BURST });
  const { code, stderr } = await runCli([...command.split(" "), "--out", "out"], { cwd });
  expect(code, stderr).toBe(2);
  expect(existsSync(join(cwd, "out")) ? readdirSync(join(cwd, "out")) : []).toEqual([]);
});
