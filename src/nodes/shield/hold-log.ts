import type { Timer } from "../../kernel/clock.js";
import type { LogFields, NodeEnv } from "../../kernel/node.js";

/** A shorter hold is not worth a line. */
const LOOK_EVERY_MS = 250;
const REPEAT_EVERY_MS = 10_000;

export interface Situation {
  readonly isHolding: boolean;
  readonly isPushingBack: boolean;
  readonly figures: LogFields;
}

/** Logs when and why the shield holds traffic back, at a bounded rate. */
export class HoldLog {
  private timer: Timer | undefined;
  private said: Omit<Situation, "figures"> = { isHolding: false, isPushingBack: false };
  private saidAtMs = 0;

  constructor(
    private readonly env: Pick<NodeEnv, "clock" | "log">,
    private readonly look: () => Situation,
  ) {}

  /** Something may have changed. */
  wake(): void {
    if (!this.timer?.running) this.timer = this.env.clock.after(LOOK_EVERY_MS, this.report);
  }

  private readonly report = (): void => {
    const { clock, log } = this.env;
    const { said } = this;
    const { isHolding, isPushingBack, figures } = this.look();
    if (isHolding && (!said.isHolding || clock.nowMs - this.saidAtMs >= REPEAT_EVERY_MS)) {
      log.warn("holding requests back: more at once would only wait inside the MME", figures);
      this.saidAtMs = clock.nowMs;
    } else if (!isHolding && said.isHolding) log.info("holding nothing back", figures);
    if (isPushingBack && !said.isPushingBack) log.warn("Overload Start is in force", figures);
    else if (!isPushingBack && said.isPushingBack) log.info("Overload Start has ended");
    this.said = { isHolding, isPushingBack };
    if (isHolding || isPushingBack) this.wake();
  };
}
