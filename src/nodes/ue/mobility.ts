import type { Random } from "../../kernel/random.js";
import type { CellChange } from "../../protocol/messages/radio.js";
import type { SwarmCore } from "./core.js";
import type { Attempt, Device } from "./device.js";
import { updateOwedIn } from "./emm-state.js";
import type { Planner } from "./planner.js";
import type { Population } from "./population.js";
import type { Radio } from "./radio.js";
import { makeRounds } from "./rounds.js";

/** How long a UE stays in the cell that it is leaving, for a handover command. */
const HANDOVER_WAIT_MS = 1_000;

/** Random walks. An idle device reselects, and one that holds a connection is handed over. */
export class Mobility {
  private readonly random: Random;

  constructor(
    private readonly core: SwarmCore,
    private readonly population: Population,
    private readonly radio: Radio,
    private readonly planner: Planner,
  ) {
    this.random = core.env.random.stream("walk");
  }

  start(): void {
    for (const { settings, firstIndex } of this.population.groups.values()) {
      const { count: devices, moveEveryMs: roundMs } = settings;
      if (roundMs === undefined || devices === 0) continue;
      makeRounds(
        this.core.env.clock,
        { devices, firstMs: 0, roundMs, rounds: Infinity },
        (offset) => {
          const ue = this.population.device(firstIndex + offset);
          if (ue !== undefined) this.step(ue);
        },
      );
    }
  }

  onHandoverCommand(attempt: Attempt, { targetCell }: CellChange): void {
    const { ue } = attempt;
    const target = ue.active.movingTo;
    if (attempt.handover?.running !== true || target?.settings.id !== targetCell) {
      return this.core.messenger.discard("unexpected");
    }
    attempt.handover.cancel();
    this.planner.reselect(ue, target);
    ue.group.handovers.add();
    this.radio.send(attempt, "rrcHandoverComplete", { rnti: attempt.rnti });
    // An update is sent from idle, so a device that owes one gives its connection up.
    if (updateOwedIn(ue.emm) !== undefined || attempt.state === "ending") this.radio.end(attempt);
  }

  private step(ue: Device): void {
    const activity = ue.active;
    const { neighbours } = (activity.movingTo ?? ue.cell).settings;
    const target = this.population.cells.get(this.random.pick(neighbours) ?? 0);
    const { attempt } = activity;
    if (attempt?.handover?.running) return;
    activity.movingTo = target;
    if (attempt?.state !== "holding" || target === undefined) return this.planner.interrupt(ue);
    attempt.handover = this.core.env.clock.after(HANDOVER_WAIT_MS, this.radio.abort, attempt);
    const report = { rnti: attempt.rnti, targetCell: target.settings.id };
    this.radio.send(attempt, "measurementReport", report);
  }
}
