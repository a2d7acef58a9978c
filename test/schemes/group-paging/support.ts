import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { causeNamed } from "../../../src/protocol/access.js";
import { pb } from "../../../src/schemes/payloads.js";
import type { SteppedNetwork } from "../../support/network.js";

export const BURST = "{ do: trigger, shape: uniform, over: 300ms }";

/** One group of machines, `ues`, which starts at device 0, and an MME that never queues. */
export function scenario({
  count = 600,
  traffic = BURST,
  group = "",
  others = "",
  scheme = "",
  network = "",
  mme = "capacity: unlimited",
} = {}): string {
  return `
    duration: 60s
    sampleEvery: 10s
    network: { ${network} }
    mme: { t3412: unlimited, ${mme} }
    devices: { ues: { count: ${count}, priority: low, traffic: [${traffic}], ${group} }, ${others} }
    schemes: { group-paging: { ${scheme} } }`;
}

/** A traffic entry that triggers these devices in this order, 2000 a second. */
export function triggersOf(devices: readonly number[], at = "0s"): string {
  const folder = mkdtempSync(join(tmpdir(), "stormbed-paging-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "triggers.csv");
  const rows = devices.map((device, step) => `${step / 2_000},${device + 1}`);
  writeFileSync(file, ["time,device", ...rows].join("\n"));
  return `{ do: trigger, shape: trace, at: ${at}, file: ${JSON.stringify(file)} }`;
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, at) => at);
}

export function groupRecords(network: SteppedNetwork) {
  return network
    .sent("rrcPaging")
    .flatMap(({ atMs, from, body }) =>
      body.records
        .flatMap(({ extensions }) => extensions)
        .map(({ payload }) => ({ atMs, from, record: pb.GroupPagingRecord.decode(payload) })),
    );
}

/** The devices that have answered a page since `fromMs`, in order of number, repeats included. */
export function woken(network: SteppedNetwork, fromMs = 0): number[] {
  return network
    .sent("rrcConnectionRequest")
    .filter(
      ({ atMs, body }) => atMs >= fromMs && causeNamed(body.establishmentCause) === "mt-access",
    )
    .map(({ body }) => body.sTmsi?.mTmsi ?? -1)
    .sort((a, b) => a - b);
}

export function figuresOf(network: SteppedNetwork) {
  return network.result().schemes["group-paging"]!;
}
