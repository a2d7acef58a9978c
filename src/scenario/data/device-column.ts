import { Subscribers, type SubscriberRange } from "../../protocol/subscribers.js";
import { show } from "../source/suggest.js";
import { lineError } from "./rows.js";

/** Why a cell no longer holds the identity that it once did. */
export function roundedIdentity(text: string): string | undefined {
  if (!/^\d([.,]\d+)?e\+\d+$/i.test(text)) return undefined;
  return `${show(text)} is a number that a spreadsheet has rounded, so its digits are lost; format the column as text and export it again from the source`;
}

/** The same for `007`, `7` and `7.0`, as tools rewrite a column of numbers. */
function labelOf(text: string): string {
  return /^(?:imsi-?)?0*(\d+)(?:[.,]0{1,2})?$/i.exec(text)?.[1] ?? text.toLowerCase();
}

/** Gives each device that a trace names its place in the group. */
export class DeviceColumn {
  /** The line on which each label first stands, and after `settle` its device. */
  private readonly labels = new Map<string, number>();

  constructor(
    private readonly file: string,
    private readonly group: SubscriberRange,
  ) {}

  note(text: string, line: number): void {
    const label = labelOf(text);
    if (this.labels.has(label)) return;
    const rounded = roundedIdentity(text);
    if (rounded !== undefined) throw lineError(this.file, line, rounded);
    if (this.group.count === 0) return;
    if (this.labels.size === this.group.count) {
      const excess = `is one more device than the group's ${this.group.count}; raise its count`;
      throw lineError(this.file, line, `${show(text)} ${excess}`);
    }
    // A copy, since a slice would keep the whole chunk of the file alive.
    this.labels.set(Buffer.from(label).toString(), line);
  }

  /** The labels are the group's IMSIs, or device numbers, or else get devices as they appear. */
  settle(): void {
    const { count, firstImsi } = this.group;
    const labels = [...this.labels.keys()];
    const subscribers = new Subscribers([this.group]);
    const byImsi = labels.map(
      (label) =>
        subscribers.indexOf(label.padStart(firstImsi.length, "0")) ?? subscribers.indexOf(label),
    );
    const stranger = labels[byImsi.indexOf(undefined)];
    if (stranger !== undefined && byImsi.some((device) => device !== undefined)) {
      const fix = "correct it, or change the group's count, imsi or subscribers";
      const message = `${show(stranger)} is not an IMSI of the group, as other rows' are; ${fix}`;
      throw lineError(this.file, this.labels.get(stranger) ?? 0, message);
    }
    const firstNumber = this.labels.has("0") ? 0 : 1;
    const areNumbers = labels.every(
      (label) => /^\d+$/.test(label) && Number(label) - firstNumber < count,
    );
    labels.forEach((label, order) => {
      this.labels.set(label, byImsi[order] ?? (areNumbers ? Number(label) - firstNumber : order));
    });
  }

  deviceOf(text: string): number | undefined {
    return text === "" ? undefined : this.labels.get(labelOf(text));
  }
}
