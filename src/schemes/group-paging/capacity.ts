// What the radio can carry. Equation numbers are the paper's.
import { type NetworkSettings, preamblesIn } from "../api.js";

const FRAME_MS = 10;
/** Stands in where a device may send preambles without end. */
const TRANSMISSIONS_MAX = 10;

/** Eq. 1: f(1), what one device takes of a cell's random access when all goes well. */
export function accessMsPerDevice({ radio }: NetworkSettings, cell: number): number {
  if (radio.model === "ideal") return 0;
  const heardShare = radio.collision === "capture" ? 1 - 1 / Math.E : 1 / Math.E;
  return radio.slotMs / Math.min(radio.grantsPerSlot, heardShare * preamblesIn(radio, cell));
}

/** From a device's first preamble until it has surely given up: 600 ms with the paper's radio. */
export function accessMsMax({ radio }: NetworkSettings): number {
  const retries = Math.min(radio.transmissionsMax, TRANSMISSIONS_MAX) - 1;
  return retries * (radio.responseWindowMs + radio.backoffMs) + 3 * radio.slotMs;
}

export function occasionsIn(durationMs: number): number {
  return durationMs / FRAME_MS;
}

/** How many MMEs page in one cell. In a site tree, a cell's devices start on one site. */
export function mmesPerCell({ mmes }: NetworkSettings): number {
  return Math.max(1, mmes.filter(({ tier }) => tier === "pool").length);
}
