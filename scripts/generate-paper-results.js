// Runs each paper's default `reproduce`, and writes its table to docs/papers/results/.
// Usage: npm run generate:papers -- [--jobs N] [PAPER...]
import { mkdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { Argument, program } from "commander";
import { EXIT, wholeNumber } from "../dist/cli/options.js";
import { studyWithTerminal } from "../dist/cli/study-with-terminal.js";
import { builtInPaper, PAPER_NAMES } from "../dist/papers/registry.js";
import { paperMarkdown } from "../dist/papers/reproduce/markdown.js";
import { reproduce } from "../dist/papers/reproduce/reproduce.js";
import { reproductionText } from "../dist/papers/reproduce/text.js";

const FOLDER = "docs/papers/results";

function pageOf(name, paper, { user, system }) {
  const minutes = Math.ceil((user + system) / 60e6);
  return `# Results: ${name}

${paper.citation}. [Its page](../${name}.md) describes the experiments.

This is the table of \`stormbed reproduce ${name}\`, which took ${minutes} min of CPU time on: ${cpus()[0].model.trim()}. \`npm run generate:papers -- ${name}\` writes this file; do not edit it.

${paperMarkdown(paper, false)}`;
}

async function run(name, listeners, pool) {
  const before = process.cpuUsage();
  const done = await reproduce([builtInPaper(name)], listeners, pool);
  if (done.result.interrupted) return done;
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(
    `${FOLDER}/${name}.md`,
    pageOf(name, done.result.papers[name], process.cpuUsage(before)),
  );
  return done;
}

program
  .addArgument(new Argument("[PAPER...]").choices(PAPER_NAMES))
  .option("--jobs <N>", "runs at a time", wholeNumber(1, 256))
  .parse();

for (const name of program.args.length > 0 ? program.args : PAPER_NAMES) {
  const study = { name, run: (...given) => run(name, ...given), describe: reproductionText };
  await studyWithTerminal(program.opts(), study);
  if (process.exitCode === EXIT.interrupted) break;
}
