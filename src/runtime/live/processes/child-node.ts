import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "../../../kernel/input-error.js";
import { RunError } from "../../runtime.js";
import type { NodeLocation } from "../conductor/node-location.js";
import { LOOPBACK } from "../control/address.js";
import { type Exit, NodeProcess } from "./node-process.js";
import type { Address } from "../../../scenario/address.js";

/** As a node exits that cannot listen where --host and --base-port say. */
const EXIT_BAD_INPUT = 2;
const LOG_LINES_SHOWN = 15;
const LOG_BYTES_READ = 8_192;

export interface ChildOptions {
  readonly name: string;
  readonly args: readonly string[];
  readonly token: string;
  readonly logFile: string;
  /** Where its HTTP server is found. Port 0 takes a free one. */
  readonly address: Address;
  /** How many restart faults name it. */
  readonly restarts: number;
  /** The node listens, for the first time or again. */
  onListening(): void;
  onDeath(error: Error): void;
}

function describe({ code, signal, error }: Exit): string {
  if (error !== undefined) return `could not be started (${error.message})`;
  return signal === null ? `exited with code ${code ?? 0}` : `was killed by ${signal}`;
}

/** One node of a local run: its process, and after each restart fault the next. */
export class ChildNode implements NodeLocation {
  readonly linkHost = LOOPBACK;
  address: Address | undefined;
  private readonly log: number;
  private current: NodeProcess | undefined;
  /** Loaded ahead, so that a restart takes the time that the scenario says and no more. */
  private spare: NodeProcess | undefined;
  private restartsLeft: number;
  private deathExpected = false;
  private closed = false;

  constructor(private readonly options: ChildOptions) {
    this.log = openSync(options.logFile, "a+");
    this.restartsLeft = options.restarts;
    void this.keepRunning();
  }

  expectDeath(): void {
    this.deathExpected = true;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([this.current?.kill(), this.spare?.kill()]);
    closeSync(this.log);
  }

  private spawn(): NodeProcess {
    const env = { STORMBED_TOKEN: this.options.token, STORMBED_TOKEN_FILE: undefined };
    return new NodeProcess({ args: this.options.args, output: this.log, env });
  }

  private async keepRunning(): Promise<void> {
    const { name, address, logFile } = this.options;
    for (let first = true; ; first = false) {
      const current = (this.current = this.spare ?? this.spawn());
      this.spare = this.restartsLeft-- > 0 ? this.spawn() : undefined;
      if (first) await this.spare?.loaded;
      const port = await current.listen(address.port);
      if (port !== undefined) {
        this.address = { host: address.host, port };
        this.options.onListening();
      }
      const exit = await current.ended;
      this.address = undefined;
      if (this.closed) return;
      if (first && port === undefined && exit.code === EXIT_BAD_INPUT) {
        const reason = this.lastLines().replace(/^[^]*? {2}error: /, "");
        return this.options.onDeath(new InputError(`${name}: ${reason}`));
      }
      if (!this.deathExpected || exit.signal !== "SIGKILL") {
        const message = `${name} ${describe(exit)}. The end of ${logFile}:\n${this.lastLines()}`;
        return this.options.onDeath(new RunError(message));
      }
      this.deathExpected = false;
    }
  }

  private lastLines(): string {
    const buffer = Buffer.alloc(LOG_BYTES_READ);
    const position = Math.max(0, fstatSync(this.log).size - buffer.length);
    const text = buffer.toString("utf8", 0, readSync(this.log, buffer, { position }));
    const lines = text.trimEnd().split("\n").slice(-LOG_LINES_SHOWN);
    return lines.map((line) => `  ${line || "(nothing)"}`).join("\n");
  }
}
