import { existsSync, readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { Capture } from "../../../src/runtime/capture/capture.js";
import { mergeCaptures } from "../../../src/runtime/capture/merge-captures.js";
import { readPcap } from "../../../src/runtime/capture/pcap-file.js";
import { temporaryFolder } from "../../support/cli.js";

const nodes = [
  { name: "swarm-1", role: "swarm" },
  { name: "enb-1", role: "enb" },
  { name: "enb-2", role: "enb" },
  { name: "mme-1", role: "mme" },
] as const;

function captureAt(file: string, timesMs: readonly number[], bytesMax?: number): Capture {
  const capture = new Capture({ file, nodes, bytesMax });
  for (const timeMs of timesMs) capture.write(timeMs, "enb-1", "mme-1", Buffer.from(`${timeMs}`));
  return capture;
}

function contents(file: string): [timeMs: number, message: string][] {
  return Array.from(readPcap(file), ({ timeUs, packet }) => [
    timeUs / 1000,
    packet.toString("utf8", 28),
  ]);
}

it("wraps a message in IP and UDP headers, with an address for each node", () => {
  const file = join(temporaryFolder(), "new", "a.pcap");
  const capture = new Capture({ file, nodes });
  capture.write(2_000.25, "enb-2", "mme-1", Uint8Array.of(0xab, 0xcd));
  expect(capture.close()).toEqual({ packets: 1 });
  const expected = [
    "d4c3b2a1 0200 0400 00000000 00000000 00100000 65000000", // pcap 2.4 of raw IP
    "02000000 fa000000 1e000000 1e000000", // At 2 s and 250 µs, 30 bytes
    "4500 001e 0000 0000 4011 66c8 0a020002 0a030001", // 10.2.0.2 to 10.3.0.1
    "c350 c350 000a 0000 abcd", // Port 50000
  ];
  expect(readFileSync(file, "hex")).toBe(expected.join("").replaceAll(" ", ""));
});

it("keeps times of the wall clock, and writes those before the start as 0", () => {
  const file = join(temporaryFolder(), "a.pcap");
  captureAt(file, [-5, 1_800_000_000_000.5]).close();
  expect(contents(file).map(([timeMs]) => timeMs)).toEqual([0, 1_800_000_000_000.5]);
});

it("streams: all but the last 64 KiB is on disk, and a flush writes that", () => {
  const file = join(temporaryFolder(), "a.pcap");
  const capture = captureAt(file, Array(10_000).fill(1));
  const wholeBytes = 24 + 10_000 * 45;
  expect(statSync(file).size).toBeGreaterThanOrEqual(wholeBytes - 65_536);
  capture.flush();
  expect(statSync(file).size).toBe(wholeBytes);
  capture.close();
});

it("stops at its limit with whole packets, and says so", () => {
  const file = join(temporaryFolder(), "a.pcap");
  const outcome = captureAt(file, [1, 2, 3, 4], 150).close();
  expect(outcome).toEqual({ packets: 2, cutShort: expect.stringContaining("limit of 150 bytes") });
  expect(statSync(file).size).toBe(24 + 2 * 45);
});

it.runIf(existsSync("/dev/full"))("reports a full disk instead of throwing", () => {
  expect(captureAt("/dev/full", [1]).close().cutShort).toContain("ENOSPC");
});

it("merges parts in order of time", () => {
  const folder = temporaryFolder();
  const timesMs = Array.from({ length: 9_000 }, (_, index) => index);
  const parts = [0, 1, 2].map((part) => {
    const file = join(folder, `${part}.pcap`);
    const own = timesMs.filter((timeMs) => (timeMs * timeMs + (timeMs >> 4)) % 3 === part);
    captureAt(file, own).close();
    return file;
  });
  const merged = join(folder, "all.pcap");
  expect(mergeCaptures(parts, merged)).toEqual({ packets: 9_000 });
  expect(contents(merged)).toEqual(timesMs.map((timeMs) => [timeMs, `${timeMs}`]));
});

it("merges what killed processes left: a torn part, an empty one and none", () => {
  const folder = temporaryFolder();
  const [torn, empty, missing, merged] = ["a", "b", "c", "d"].map((name) => join(folder, name));
  captureAt(torn!, [1, 2, 3]).close();
  truncateSync(torn!, statSync(torn!).size - 1);
  captureAt(empty!, []).close();
  truncateSync(empty!, 0);
  expect(mergeCaptures([torn!, empty!, missing!], merged!)).toEqual({ packets: 2 });
  expect(contents(merged!).map(([timeMs]) => timeMs)).toEqual([1, 2]);
});

it("says when a part was cut short, even if the merge itself had room", () => {
  const [part, merged] = ["a", "b"].map((name) => join(temporaryFolder(), name));
  captureAt(part!, [1, 2, 3], 100).flush();
  expect(mergeCaptures([part!], merged!)).toEqual({
    packets: 1,
    cutShort: expect.stringContaining("lacks packets"),
  });
});
