import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { temporaryFolder } from "../support/cli.js";
import { commandsOf, shellIn } from "../support/pages.js";

it("the README's own storm passes, and its other commands are the real-MME guide's", async () => {
  const [, storm] = /```yaml\n(.*?)```/s.exec(readFileSync("README.md", "utf8"));
  const ofGuide = commandsOf("docs/real-mme.md");
  const own = commandsOf("README.md").filter((command) => !ofGuide.includes(command));
  expect(own).toHaveLength(1);
  const { stdout } = await shellIn(temporaryFolder({ "storm.yaml": storm }))(own[0]);
  expect(stdout).toContain("pass  default: groups.phones.onTimeRate");
});

it("every command of the tutorial works as written, and shows what the text says", async () => {
  const commands = commandsOf("docs/tutorial.md");
  expect(commands.length).toBeGreaterThan(8);
  const cwd = temporaryFolder();
  const run = shellIn(cwd);
  for (const command of commands) await run(command);

  const { plain, controlled } = JSON.parse(
    readFileSync(join(cwd, "first/summary.json"), "utf8"),
  ).variants;
  expect(plain.groups.phones.failed).toBeGreaterThan(0);
  expect(controlled.mme.dropped).toBe(0);
  expect(readFileSync(join(cwd, "second/report.html"), "utf8")).toMatch(/attach ?accept/i);
  expect(existsSync(join(cwd, "both.html"))).toBe(true);
});
