// Needs tshark, and a folder of other stacks' S1AP captures in STORMBED_TEST_CAPTURES.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { arrivalsOf, planOf } from "../scenario/support.js";
import { temporaryFolder } from "../support/cli.js";
import { tshark } from "./support/tshark.js";

const folder = process.env.STORMBED_TEST_CAPTURES ?? "";
const files = folder ? readdirSync(folder).filter((name) => /\.pcap(ng)?$/.test(name)) : [];

async function requestsIn(file: string) {
  const entry = JSON.stringify({ shape: "trace", file });
  const plan = await planOf(`duration: 99d\ndevices: { a: { count: 99, traffic: [${entry}] } }`);
  return arrivalsOf(plan).map(({ dueMs, procedure }) => ({ dueMs, procedure }));
}

test.each(files)("%s gives the requests that tshark finds in it, in every format", async (name) => {
  const file = resolve(folder, name);
  const fields = ["-e", "frame.time_epoch", "-e", "_ws.col.Info", "-E", "header=y"];
  const exported = tshark(file, "-T", "fields", ...fields);
  const own = temporaryFolder({ "export.csv": exported });
  if (!exported.includes("InitialUEMessage")) {
    return expect(requestsIn(file)).rejects.toThrow("has no S1AP Initial UE Message");
  }
  const expected = (await requestsIn(join(own, "export.csv"))).map(({ dueMs, procedure }) => ({
    dueMs: expect.closeTo(dueMs, 2),
    procedure,
  }));
  expect(expected).toHaveLength(exported.split("InitialUEMessage").length - 1);
  expect(await requestsIn(file)).toEqual(expected);
  for (const format of ["pcapng", "nsecpcap"]) {
    execFileSync("editcap", ["-F", format, file, join(own, format)]);
    expect(await requestsIn(join(own, format))).toEqual(expected);
  }
});
