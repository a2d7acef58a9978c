import type { SystemInformation } from "../../protocol/messages/radio.js";
import type { CellSettings } from "../settings.js";
import type { Device } from "./device.js";

/** A cell as the devices in it know it. */
export class Cell {
  /** Undefined while nothing is heard from the eNodeB. */
  information: SystemInformation | undefined;
  /** The devices that only new system information can let in. */
  readonly barred = new Set<Device>();

  constructor(readonly settings: CellSettings) {}

  get isUsable(): boolean {
    return this.information !== undefined && !this.information.cellBarred;
  }
}
