import type { PartApi } from "../hooks/part.js";
import type { SwarmApi } from "../hooks/swarm.js";
import type { Planner } from "./planner.js";
import type { Population } from "./population.js";
import type { Radio } from "./radio.js";

export function swarmApi(
  api: PartApi,
  population: Population,
  radio: Radio,
  planner: Planner,
): SwarmApi {
  return {
    ...api,
    cells: [...population.cells.keys()],
    cellOf: (device) => population.cellOf(device)?.settings.id,
    nextPagingOccasionMs: (device) => population.nextPagingOccasionMs(device),
    wake: (device) => {
      const ue = population.device(device);
      return ue !== undefined && planner.page(ue);
    },
    shortenBackoff: (device, untilMs, apn) => {
      const ue = population.device(device);
      const activity = ue?.activity;
      const backoff = apn === undefined ? activity?.t3346 : activity?.t3396?.get(apn);
      if (ue === undefined || backoff === undefined || !(untilMs < backoff.untilMs)) return;
      backoff.untilMs = untilMs;
      if (activity?.waiting?.on === "backoff") planner.advance(ue);
    },
    backlog: (cell, priority) =>
      radio.randomAccessIn(population.cells.get(cell))?.backlog[priority] ?? 0,
  };
}
