import { existsSync, writeFileSync } from "node:fs";
import { type CaptureOutcome, type PcapRecord, PcapWriter, readPcap } from "./pcap-file.js";

interface Source {
  readonly next: PcapRecord;
  readonly rest: Iterator<PcapRecord, undefined>;
}

const markerOf = (part: string): string => `${part}.cut-short`;

/** Tells the merge that a part lacks its end. The marker is empty, so a full disk has room for it. */
export function markCutShort(part: string): void {
  try {
    writeFileSync(markerOf(part), "");
  } catch {
    // The next flush tries again.
  }
}

/**
 * Joins captures, each in order of time, into one. A part may be missing or end in mid-record, as
 * when its process was killed. The parts are left in place.
 */
export function mergeCaptures(
  parts: readonly string[],
  file: string,
  bytesMax?: number,
): CaptureOutcome {
  const latestFirst: Source[] = [];
  const advance = (rest: Source["rest"]): void => {
    const next = rest.next().value;
    if (next === undefined) return;
    const place = latestFirst.findLastIndex((other) => other.next.timeUs > next.timeUs) + 1;
    latestFirst.splice(place, 0, { next, rest });
  };

  const writer = new PcapWriter(file, bytesMax);
  try {
    for (const part of parts) if (existsSync(part)) advance(readPcap(part));
    for (let source = latestFirst.pop(); source !== undefined; source = latestFirst.pop()) {
      writer.write(source.next.timeUs, source.next.packet);
      advance(source.rest);
    }
  } catch (error) {
    writer.close();
    throw error;
  }
  const outcome = writer.close();
  if (outcome.cutShort !== undefined || !parts.map(markerOf).some(existsSync)) return outcome;
  return { ...outcome, cutShort: "the capture lacks packets, because a node could not write all" };
}
