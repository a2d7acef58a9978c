import { createLogUpdate } from "log-update";
import { formatMs } from "../../results/format.js";
import type { PoolStatus } from "./thread-pool.js";

const REDRAW_EVERY_MS = 250;
const LINE_EVERY_MS = 10_000;
const RUNS_SHOWN_MAX = 8;

const percent = (share: number): string => `${Math.floor(100 * share)}%`;

/** A panel on a terminal; elsewhere a line now and then. */
export class PoolProgress {
  private readonly startedMs = performance.now();
  private readonly panel?: ReturnType<typeof createLogUpdate>;
  private readonly timer: NodeJS.Timeout;

  /** A search does not know how many runs are still to come, so its total is not `planned`. */
  constructor(
    private readonly pool: { readonly status: PoolStatus },
    private readonly stream: NodeJS.WriteStream,
    private readonly planned: boolean,
  ) {
    if (stream.isTTY && process.env.TERM !== "dumb") {
      this.panel = createLogUpdate(stream, { showCursor: true });
    }
    this.timer = setInterval(() => this.draw(), this.panel ? REDRAW_EVERY_MS : LINE_EVERY_MS);
  }

  /** A line that stays. */
  say(line: string): void {
    this.panel?.clear();
    this.stream.write(`${line}\n`);
  }

  stop(): void {
    clearInterval(this.timer);
    if (this.pool.status.submitted > 0) this.say(this.headline());
  }

  private headline(): string {
    const { finished, submitted } = this.pool.status;
    const runs = this.planned ? `${finished} of ${submitted}` : finished;
    return `Runs done: ${runs} in ${formatMs(performance.now() - this.startedMs)}`;
  }

  private draw(): void {
    const { submitted, share, running } = this.pool.status;
    if (submitted === 0) return;
    const headline = this.headline() + (this.planned ? `, ${percent(share)} of the work` : "");
    if (this.panel === undefined) return this.say(headline);
    const runs = running.map((run) => `${percent(run.share).padStart(6)}  ${run.label}`);
    this.panel([headline, ...runs.slice(0, RUNS_SHOWN_MAX)].join("\n"));
  }
}
