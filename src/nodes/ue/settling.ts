import { hasExternalMme, type NetworkSettings } from "../settings.js";
import type { Attempt } from "./device.js";
import type { Radio } from "./radio.js";

const INFORMATION_WAIT_MS = 2_000;
const PAUSE_MS = 50;
/** After so many attaches with no EMM Information, the MME is taken never to send one. */
const MISSES_MAX = 8;

/**
 * A real eNodeB asks for a release seconds after a procedure. One that comes straight behind the
 * device's last NAS message can overtake it inside a real MME, which then deletes the session. So a
 * connection to an external MME waits: after an attach for the EMM Information, and else briefly.
 */
export class Settling {
  private readonly isNeeded: boolean;
  private misses = 0;

  constructor(
    network: NetworkSettings,
    private readonly radio: Radio,
    private readonly onSettled: (attempt: Attempt) => void,
  ) {
    this.isNeeded = hasExternalMme(network);
  }

  /** The device has just sent the last NAS message of an attach or a session procedure. */
  begin(attempt: Attempt, after: "attach" | "session"): void {
    if (!this.isNeeded) return this.onSettled(attempt);
    attempt.state = "settling";
    const expects = after === "attach" && this.misses < MISSES_MAX;
    if (expects) this.radio.setTimer(attempt, INFORMATION_WAIT_MS, this.onMiss);
    else this.radio.setTimer(attempt, PAUSE_MS, this.onSettled);
  }

  onInformation(attempt: Attempt): void {
    this.misses = -Infinity;
    if (attempt.state === "settling") this.onSettled(attempt);
  }

  private readonly onMiss = (attempt: Attempt): void => {
    this.misses++;
    this.onSettled(attempt);
  };
}
