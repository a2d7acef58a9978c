#!/usr/bin/env node
import { existsSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { InputError } from "../kernel/input-error.js";
import { SchemeError } from "../nodes/hooks/scheme-error.js";
import { RunError } from "../runtime/runtime.js";
import { VERSION } from "../runtime/version.js";
import { EXIT } from "./options.js";

const COMMANDS = "Run Check List Init Report Sweep Capacity Reproduce Deploy Node Conduct";

async function createProgram(): Promise<Command> {
  const program = new Command("stormbed")
    .description("An emulated LTE core network for load-testing MME overload control.")
    .version(VERSION)
    .showHelpAfterError("Add --help for the options and examples.")
    .exitOverride();
  for (const name of COMMANDS.split(" ")) {
    const file = new URL(`${name.toLowerCase()}.js`, import.meta.url);
    if (!existsSync(file)) continue;
    const exported = (await import(file.href)) as Record<string, (program: Command) => void>;
    exported[`add${name}Command`]?.(program);
  }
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
  await (await createProgram()).parseAsync();
} catch (error) {
  process.exitCode = explain(error);
}
