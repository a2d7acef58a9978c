import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/kernel/input-error.js";
import { readCaptureTrace } from "../../../src/scenario/data/capture/capture-trace.js";
import { parseScenario } from "../../../src/scenario/load.js";
import { startNetwork } from "../../support/network.js";
import { temporaryFolder } from "../../support/cli.js";
import { arrivalsOf, planOf, refusalOf } from "../support.js";

const words = (...values: number[]) =>
  Buffer.concat(values.map((value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex")));

async function firstMessages(): Promise<Uint8Array[]> {
  const network = await startNetwork(`
    duration: 3s
    network: { wire: 3gpp }
    devices:
      a: { count: 1, priority: low, traffic: [{ do: attach, shape: instant }] }
      b: { count: 1, traffic: [{ do: service-request, shape: instant, at: 1s }] }
  `);
  network.advanceTo(2_000);
  return network.sent("initialUeMessage").map(({ bytes }) => bytes);
}
const [attach, call] = await firstMessages();

function chunk(tsn: number, s1ap: Uint8Array) {
  const padding = Buffer.alloc(-s1ap.length & 3);
  return Buffer.concat([words(0x0003_0000 + 16 + s1ap.length, tsn, 0, 18), s1ap, padding]);
}

/** A big-endian pcap of bare SCTP packets, each a time in seconds and its chunks. */
function pcap(...packets: [number, ...Buffer[]][]) {
  const records = packets.map(([seconds, ...chunks]) => {
    const sctp = Buffer.concat([words(0x1234_8e3c, 7, 0), ...chunks]);
    return Buffer.concat([words(seconds, 0, sctp.length, sctp.length), sctp]);
  });
  return Buffer.concat([words(0xa1b2c3d4, 0x0002_0004, 0, 0, 65_535, 248), ...records]);
}

function scenario(file: Uint8Array, keys = "") {
  const yaml = `duration: 1h\ndevices: { a: { count: 9, traffic: [{ shape: trace, file: s1, ${keys} }] } }`;
  return [yaml, { file: join(temporaryFolder({ s1: file }), "s.yaml") }] as const;
}

const read = async (file: Uint8Array, keys?: string) =>
  arrivalsOf(await planOf(...scenario(file, keys))).map(({ dueMs, procedure }) => [
    dueMs,
    procedure,
  ]);

const CAPTURE = pcap(
  [100, chunk(1, attach)],
  [101, chunk(1, attach), chunk(2, call)],
  [103, chunk(3, call)],
);

test("a bundled request counts, and a retransmitted one does not", async () => {
  expect(await read(CAPTURE)).toEqual([
    [0, "attach"],
    [1_000, "service-request"],
    [3_000, "service-request"],
  ]);
});

test("causes splits a capture among groups, and keeps their times in step", async () => {
  expect(await read(CAPTURE, "causes: [delay-tolerant]")).toEqual([[0, "attach"]]);
  expect((await read(CAPTURE, "causes: [mo-data]"))[0]).toEqual([1_000, "service-request"]);
  expect(await refusalOf(...scenario(CAPTURE, "causes: [emergency]"))).toContain(
    "choose from delay-tolerant, mo-data",
  );
});

test("what is left out is said", async () => {
  const damaged = pcap(
    [1, chunk(1, attach)],
    [2, chunk(2, call.subarray(0, 20))],
    [3, chunk(3, call)],
  );
  const { warnings } = await parseScenario(...scenario(damaged.subarray(0, -5)));
  expect(warnings.join()).toMatch(/ends inside a packet.*1 of its 2 Initial UE Messages/);
  expect(await refusalOf(...scenario(pcap([1])))).toContain("has no S1AP Initial UE Message");
  expect(await refusalOf(...scenario(CAPTURE, "timeUnit: s"))).toContain("takes no timeUnit");
});

test("a damaged capture gives requests or a clear error", () => {
  const change = fc.tuple(fc.integer({ min: 4, max: CAPTURE.length - 1 }), fc.nat(255));
  const property = fc.property(fc.array(change, { maxLength: 6 }), (changes) => {
    const bytes = Buffer.from(CAPTURE);
    for (const [at, value] of changes) bytes[at] = value;
    try {
      expect(readCaptureTrace(join(temporaryFolder({ bytes }), "bytes")).lastMs).not.toBeNaN();
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
