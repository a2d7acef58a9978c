// The benchmarks use dist/ from plain JavaScript, so no type check sees a change that breaks them.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

const cwd = new URL("../../", import.meta.url);

test.each([
  ["bench/links.js 1", /4,000 in flight, sctp +│ [1-9]/],
  ["bench/main.js --only virtual", /virtual, one core \| [\d.]+ × echo/],
  ["bench/twin.js --variants 0 --stalled 1", /^\| Stalled eNodeB \| 1 \| 0 \| 1 \|/m],
  ["bench/storms/main.js --drawn 1", /^\| 0: sudden.* \| \d+ \| \d+ \|$/m],
])("node %s prints its figures", async (command, row) => {
  const { stdout } = await promisify(execFile)(process.execPath, command.split(" "), { cwd });
  expect(stdout).toMatch(row);
});
