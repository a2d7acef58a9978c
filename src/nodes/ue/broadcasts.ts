import type { Extension } from "../../protocol/messages/common.js";
import type { RadioBodies, SystemInformation } from "../../protocol/messages/radio.js";
import { payloadOf } from "../common/scheme-parts.js";
import type { Cell } from "./cell.js";
import type { SwarmCore } from "./core.js";
import type { Planner } from "./planner.js";
import type { Population } from "./population.js";
import type { Radio } from "./radio.js";

function isSame(one: Uint8Array | undefined, other: Uint8Array | undefined): boolean {
  return one && other ? Buffer.compare(one, other) === 0 : one === other;
}

/** Whether a device that could only wait for new system information should check again. */
function barringDiffers(before: SystemInformation | undefined, now: SystemInformation) {
  return (
    before === undefined ||
    before.cellBarred !== now.cellBarred ||
    before.barringForEmergency !== now.barringForEmergency ||
    before.eab?.barringBitmap !== now.eab?.barringBitmap ||
    before.eab?.category !== now.eab?.category
  );
}

/** What a cell says to all of its devices: system information and paging. */
export class Broadcasts {
  constructor(
    private readonly core: SwarmCore,
    private readonly population: Population,
    private readonly radio: Radio,
    private readonly planner: Planner,
  ) {}

  onInformation(cell: Cell, information: SystemInformation): void {
    const before = cell.information;
    cell.information = information;
    this.radio.randomAccessIn(cell)?.schedule();
    if (barringDiffers(before, information)) this.planner.onInformation(cell);
    this.tellSchemes(cell, before?.extensions ?? []);
  }

  /** Tells each scheme whose payload differs from the one in `before`. */
  tellSchemes({ settings, information }: Cell, before: readonly Extension[]): void {
    for (const { scheme, hooks } of this.core.parts.all) {
      const payload = payloadOf(information?.extensions, scheme);
      if (!isSame(payload, payloadOf(before, scheme))) hooks.onBroadcast?.(settings.id, payload);
    }
  }

  onSilence(cell: Cell): void {
    const before = cell.information;
    cell.information = undefined;
    this.radio.loseCell(cell);
    this.tellSchemes(cell, before?.extensions ?? []);
  }

  onPaging(cell: Cell, { records }: RadioBodies["rrcPaging"]): void {
    for (const { sTmsi, imsi, extensions = [] } of records) {
      const ue = sTmsi && this.population.withIdentity(sTmsi);
      if (ue?.cell === cell) {
        this.radio.noteReceived(ue, "rrcPaging");
        this.planner.page(ue);
      }
      const forgotten = imsi === undefined ? undefined : this.population.withImsi(imsi);
      if (forgotten?.cell === cell) this.planner.pageByImsi(forgotten);
      for (const { scheme, payload } of extensions) {
        this.core.parts.hooksOf(scheme)?.onGroupPage?.(cell.settings.id, payload);
      }
    }
  }
}
