import type { CellSettings, GroupSettings, NetworkSettings } from "../settings.js";

/**
 * A device that starts registered has its own number as its M-TMSI, so that neither it nor its
 * MME needs memory for it before its first request. M-TMSIs that an MME hands out start here.
 */
export const FIRST_ALLOCATED_TMSI = 2 ** 24;

export function cellNumbered(network: NetworkSettings, id: number): CellSettings | undefined {
  return network.cells[id - 1];
}

/** `offset` counts from the group's first device. */
export function startCellOf(
  network: NetworkSettings,
  group: GroupSettings,
  offset: number,
): CellSettings {
  const cell = cellNumbered(network, group.cells[offset % group.cells.length] ?? 0);
  if (cell === undefined) throw new RangeError(`${group.name} is in a cell that does not exist`);
  return cell;
}

export function homeMmeCodeOf(
  network: NetworkSettings,
  group: GroupSettings,
  offset: number,
): number {
  const { id, homeMmeCodes } = startCellOf(network, group, offset);
  const turn = Math.floor(offset / group.cells.length) + id;
  return homeMmeCodes[turn % homeMmeCodes.length] ?? 0;
}

const SILENCE_MARGIN_MS = 120_000;

/** A connection older than this has been lost: no procedure and no `hold` lasts so long. */
export function connectionLifeMsMax(network: NetworkSettings): number {
  return Math.max(...network.groups.map((group) => group.holdMs)) + SILENCE_MARGIN_MS;
}
