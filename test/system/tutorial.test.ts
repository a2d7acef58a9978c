import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { MAIN, temporaryFolder } from "../support/cli.js";

it("every command of the tutorial works as written, and shows what the text says", () => {
  const page = readFileSync("docs/tutorial.md", "utf8");
  const commands = [...page.matchAll(/```sh\n(.*?)```/gs)].flatMap(([, block]) =>
    block!.trim().split("\n"),
  );
  expect(commands.length).toBeGreaterThan(8);

  const cwd = temporaryFolder();
  const define = `stormbed() { "${process.execPath}" "${MAIN}" "$@"; }`;
  for (const command of commands) {
    const { status, stderr } = spawnSync("sh", ["-c", `${define}; ${command}`], { cwd });
    expect(status, `${command}\n${stderr}`).toBe(0);
  }

  const { plain, controlled } = JSON.parse(
    readFileSync(join(cwd, "first/summary.json"), "utf8"),
  ).variants;
  expect(plain.groups.phones.failed).toBeGreaterThan(0);
  expect(controlled.mme.dropped).toBe(0);
  expect(readFileSync(join(cwd, "second/report.html"), "utf8")).toMatch(/attach ?accept/i);
  expect(existsSync(join(cwd, "both.html"))).toBe(true);
});
