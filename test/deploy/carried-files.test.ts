import { join } from "node:path";
import { expect, test } from "vitest";
import { carry } from "../../src/deploy/carried-files.js";
import { loadScenario } from "../../src/scenario/load.js";
import { temporaryFolder } from "../support/cli.js";

const SCENARIO = `
duration: 1s
devices:
  a: { count: 2, traffic: [{ do: tau, shape: trace, file: trace.csv }] }
  b: { count: 2, traffic: [{ do: tau, shape: trace, file: "../data $1/trace.csv" }] }
schemes: { ./mine.ts: {} }
`;

test("a scenario runs from its copy, with files of one name apart and a scheme's imports", async () => {
  const home = temporaryFolder({
    "study/storm.yaml": SCENARIO,
    "study/trace.csv": "time\n0.1\n",
    "data $1/trace.csv": "time\n0.2\n",
    "study/mine.ts": `
      import type { Unused } from "types-only";
      import { z } from "zod";
      import { name } from "../lib/name.js";
      // import "commented-out";
      export default { name, options: z.object({}), mme() { void import("@absent/lib/deep"); } };`,
    "lib/name.ts": `import "node:os"; export { name } from "./inner";`,
    "lib/inner.ts": `export const name = "mine";`,
    "lib/unused.ts": "",
  });
  const { files, warnings } = carry(await loadScenario(join(home, "study/storm.yaml")), ["zod"]);
  expect(warnings).toEqual([expect.stringMatching(/^mine\.ts imports @absent\/lib,/)]);
  expect([...files.keys()]).not.toContain("files/lib/unused.ts");
  expect(String(files.get("scenario.yaml"))).not.toContain(home);

  const copy = temporaryFolder(Object.fromEntries(files));
  const [plan] = (await loadScenario(join(copy, "scenario.yaml"))).variants;
  expect(plan!.schemes[0]!.scheme.name).toBe("mine");
  const { traffic } = plan!.nodes.find(({ role }) => role === "swarm")!;
  expect(traffic.map((source) => source.arrivals().next().value.dueMs)).toEqual([100, 200]);
});
