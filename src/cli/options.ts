import { type Command, InvalidArgumentError } from "commander";

export const EXIT = { broke: 1, badInput: 2, thresholdFailed: 99, interrupted: 130 } as const;

/** The parser of an option that may be repeated. */
export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** The parser of an option that takes a whole number. */
export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (/^\d+$/.test(text) && value >= min && value <= max) return value;
    const range = max === Number.MAX_SAFE_INTEGER ? `${min} or more` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`Give a whole number, ${range}.`);
  };
}

/** Fits `LoadOptions`. */
export interface ScenarioFlags {
  readonly seed?: number;
  readonly set?: string[];
}

export function addScenarioOptions(command: Command): Command {
  return command
    .option("--seed <N>", "use this seed in place of the scenario's", wholeNumber(0))
    .option("--set <PATH=VALUE>", "change one key of the scenario (repeats)", repeated);
}

/**
 * Aborts at the first Ctrl-C or SIGTERM, so that the command can write what it has. A second
 * one ends the process at once.
 */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  let firstAtMs = 0;
  const interrupt = (): void => {
    // npm passes a terminal's Ctrl-C on to its child, which so gets the one key press twice.
    if (controller.signal.aborted && performance.now() - firstAtMs > 1_000) {
      process.exit(EXIT.interrupted);
    }
    if (!controller.signal.aborted) firstAtMs = performance.now();
    controller.abort();
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  return controller.signal;
}

export interface ResultFlags {
  readonly variant?: string[];
  readonly out?: string;
  readonly json?: boolean;
  readonly restartMme?: string;
  /** A port, or true for any free one. */
  readonly ui?: number | true;
}

export const port = wholeNumber(1, 65_535);

export function addRestartOption(command: Command): Command {
  const help = "restarts an external MME: before each variant, and for a restart fault";
  return command.option("--restart-mme <COMMAND>", help);
}

export function addResultOptions(command: Command): Command {
  return addRestartOption(command)
    .option("--variant <NAME>", "run only this variant (repeats)", repeated)
    .option("--out <DIR>", "where the results go (default: a new folder under runs/)")
    .option("--json", "print the result as JSON, and nothing else, on standard output")
    .option("--ui [PORT]", "serve live charts on loopback while the run goes on", port);
}
