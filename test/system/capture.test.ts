// Needs tshark.
import { execSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { runCli, temporaryFolder } from "../support/cli.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const docs = readFileSync(join(root, "docs/transport.md"), "utf8");
const documented = /```sh\n(tshark [^`]+)```/.exec(docs)?.[1] ?? "false";

const SCENARIO = `
duration: 1s
network: { cells: 2, transport: sctp, radio: { model: ideal } }
devices:
  meters: { count: 20, start: detached, traffic: [{ do: attach, shape: uniform }] }
variants: { plain: {} }
`;

it.each([
  ["virtual", ["--virtual"]],
  ["live", []],
])("the documented command names every message of a %s run", async (_runtime, flags) => {
  const cwd = temporaryFolder({ "storm.yaml": SCENARIO });
  symlinkSync(join(root, "proto"), join(cwd, "proto"));
  const run = await runCli(["run", "storm.yaml", "--pcap", "--out", "runs/storm", ...flags], {
    cwd,
  });
  expect(run.code, run.stderr).toBe(0);

  const output = execSync(documented, { cwd, encoding: "utf8", stdio: "pipe" });
  const rows = output
    .replace(/\n$/, "")
    .split("\n")
    .map((line) => line.split("\t"));
  const count = (from: string, to: string, name: string): number =>
    rows.filter((row) => row.slice(1).join() === [from, to, name].join()).length;
  for (const enb of ["10.2.0.1", "10.2.0.2"]) {
    expect(count(enb, "10.3.0.1", "s1_setup_request")).toBeGreaterThan(0);
    expect(count("10.3.0.1", enb, "s1_setup_response")).toBeGreaterThan(0);
    expect(count("10.1.0.1", enb, "rrc_connection_request")).toBe(10);
    expect(count(enb, "10.3.0.1", "initial_ue_message")).toBe(10);
    expect(count("10.3.0.1", enb, "initial_context_setup_request")).toBe(10);
  }
  expect(rows.filter(([, , , name]) => !name)).toEqual([]);
  const times = rows.map(([time]) => Number(time));
  expect(times).toEqual(times.toSorted((a, b) => a - b));
});
