import { RESTRAINTS } from "../../../src/nodes/settings.js";
import type { Dice, Draft, Section } from "./world.js";

function drawBackEnd(dice: Dice): Section | undefined {
  return dice.maybe(0.6, {
    capacity: dice.of("2/s", "20/s", "unlimited"),
    delay: dice.of("0ms", "2ms", "200ms"),
    queue: dice.of(2, 50),
    timeout: dice.of("1s", "3s", "20s"),
  });
}

/** Adds back ends, an MME that defends itself, and devices that misbehave. */
export function addHardCases(dice: Dice, draft: Draft): void {
  draft.hss = drawBackEnd(dice);
  draft.gateway = drawBackEnd(dice);
  Object.assign(draft.mme as Section, {
    order: dice.maybe(0.5, "priority"),
    staleAfter: dice.maybe(0.3, "1s", "4s"),
    retransmits: dice.maybe(0.2, false),
  });
  // Such a device would not come back at the time that grant-time gives it, and so might never pass.
  const ignorable = RESTRAINTS.filter((one) => one !== "backoff" || !draft.schemes["grant-time"]);
  for (const group of Object.values(draft.devices)) {
    const timers = { t3410: "8s", t3411: "2s", t3417: "4s", t3402: "1min", jitter: "20%" };
    group.timers = dice.maybe(0.3, timers);
    group.ignores = dice.maybe(0.4, ignorable, ...ignorable.map((one) => [one]));
    group.rebootAfter = dice.maybe(0.3, "8s", "20s");
  }
}
