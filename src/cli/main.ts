#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError } from "../kernel/input-error.js";
import { SchemeError } from "../nodes/hooks/scheme-error.js";
import { RunError } from "../runtime/runtime.js";
import { VERSION } from "../runtime/version.js";
import { addCalibrateCommand } from "./calibrate.js";
import { addCapacityCommand } from "./capacity.js";
import { addCheckCommand } from "./check.js";
import { addConductCommand } from "./conduct.js";
import { addDeployCommand } from "./deploy.js";
import { addInitCommand } from "./init.js";
import { addListCommand } from "./list.js";
import { addNodeCommand } from "./node.js";
import { EXIT } from "./options.js";
import { addReportCommand } from "./report.js";
import { addReproduceCommand } from "./reproduce.js";
import { addRunCommand } from "./run.js";
import { addSweepCommand } from "./sweep.js";
import { addProbeCommand } from "./probe.js";
import { addSubscribersCommand } from "./subscribers.js";
import { addShieldCommand } from "./shield.js";

const EXAMPLES = `
To begin:
  stormbed run            a signalling storm, with and without overload control
  stormbed init           write a scenario of your own
  stormbed init --real    write one that loads an MME of yours
  stormbed run --help     every command has options and examples`;

function createProgram(): Command {
  const program = new Command("stormbed")
    .description("An emulated LTE core network for load-testing MME overload control.")
    .version(VERSION)
    .addHelpText("after", EXAMPLES)
    .showHelpAfterError("Add --help for the options and examples.")
    .exitOverride();
  addRunCommand(program);
  addCheckCommand(program);
  addListCommand(program);
  addInitCommand(program);
  addSubscribersCommand(program);
  addProbeCommand(program);
  addReportCommand(program);
  addSweepCommand(program);
  addCapacityCommand(program);
  addCalibrateCommand(program);
  addReproduceCommand(program);
  addDeployCommand(program);
  addShieldCommand(program);
  addNodeCommand(program);
  addConductCommand(program);
  return program;
}

/** Anything but a known kind of error is our own fault, and keeps its stack trace. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.badInput;
  const known = [InputError, RunError, SchemeError].some((kind) => error instanceof kind);
  console.error(known ? `error: ${(error as Error).message}` : error);
  return error instanceof InputError ? EXIT.badInput : EXIT.broke;
}

// A reader that has seen enough, such as `head`, must not cost the run its result files.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = explain(error);
}
