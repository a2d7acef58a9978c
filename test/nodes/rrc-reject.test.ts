import { expect, it } from "vitest";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { PRIORITIES } from "../../src/nodes/settings.js";
import { startNetwork } from "../support/network.js";
import { smallScenario, steps } from "./support/inspect.js";

const closed: Scheme = { name: "closed", enb: () => ({ admit: () => ({ waitS: 2 }) }) };

it.each(PRIORITIES.flatMap((priority) => ["tau", "trigger"].map((what) => [what, priority])))(
  "a rejected %s of %s priority comes back only after the wait time",
  async (procedure, priority) => {
    const group = `count: 1, priority: ${priority}, ${steps(`${procedure}@1s`)}`;
    const yaml = smallScenario(group, { rest: "schemes: { closed: {} }" });
    const network = await startNetwork(yaml, { schemes: [closed] });
    network.advanceTo(6_000);
    const timesMs = network.sent("rrcConnectionRequest").map(({ atMs }) => atMs);
    expect(timesMs).toEqual([1_000, 3_000, 5_000]);
  },
);
