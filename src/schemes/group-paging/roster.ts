import { type GroupSettings, type PartApi, startCellOf } from "../api.js";
import { baseIdOf, MEMBERS_MAX, startsWithId } from "./address.js";
import type { Options } from "./options.js";

const NONE = -1;

/** What one MME knows of one group: each device's member number, and where it was last seen. */
export class Roster {
  readonly baseId: number;
  private readonly firstDevice: number;
  private readonly memberAt: Int32Array;
  private readonly offsetAt: Int32Array;
  /** By member number: 1 if the device has been told it. */
  private readonly issued: Uint8Array;
  private readonly cells: Uint16Array;
  private numbered = 0;

  constructor(
    { network, devices }: PartApi,
    chosen: Options,
    readonly group: GroupSettings,
    issuer: number,
  ) {
    this.baseId = baseIdOf(network, group);
    this.firstDevice = devices.firstIndexOf(group);
    this.memberAt = new Int32Array(group.count).fill(NONE);
    this.offsetAt = new Int32Array(group.count);
    this.issued = new Uint8Array(group.count);
    this.cells = new Uint16Array(group.count);
    const hasId = startsWithId(network, chosen, group, issuer);
    for (let offset = 0; offset < group.count; offset++) {
      this.cells[offset] = startCellOf(network, group, offset).id;
      if (chosen.ids === "declared") this.enrol(this.firstDevice + offset);
      if (hasId(offset)) this.issued[offset] = 1;
    }
  }

  /** Gives the device the next member number, unless it has one. */
  enrol(device: number): void {
    const offset = device - this.firstDevice;
    if (this.memberAt[offset] !== NONE) return;
    this.offsetAt[this.numbered] = offset;
    this.memberAt[offset] = this.numbered++;
  }

  memberOf(device: number): number | undefined {
    const member = this.memberAt[device - this.firstDevice];
    return member === NONE ? undefined : member;
  }

  deviceOf(member: number): number {
    return this.firstDevice + (this.offsetAt[member] ?? 0);
  }

  isIssued(member: number): boolean {
    return this.issued[member] === 1;
  }

  setIssued(member: number, issued: boolean): void {
    this.issued[member] = Number(issued);
  }

  /** The nearest issued number above or below, or else the first number outside the group. */
  neighbourOf(member: number, step: 1 | -1): number {
    if (step === -1) return member === 0 ? -1 : this.issued.lastIndexOf(1, member - 1);
    const next = this.issued.indexOf(1, member + 1);
    return next === -1 ? MEMBERS_MAX : next;
  }

  cellOf(device: number): number {
    return this.cells[device - this.firstDevice] ?? 0;
  }

  seenIn(device: number, cell: number): void {
    this.cells[device - this.firstDevice] = cell;
  }
}
