import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { parseScenario } from "../../../src/scenario/load.js";
import { temporaryFolder } from "../../support/cli.js";
import { arrivalsOf, planOf, refusalOf } from "../support.js";

function scenario(csv: string | Uint8Array, keys = "") {
  const entry = `{ do: tau, shape: trace, file: t.csv, ${keys} }`;
  const yaml = `duration: 40d\ndevices: { a: { count: 3, traffic: [${entry}] } }`;
  return [yaml, { file: join(temporaryFolder({ "t.csv": csv }), "s.yaml") }] as const;
}

const read = async (csv: string | Uint8Array, keys?: string) =>
  arrivalsOf(await planOf(...scenario(csv, keys)));

const PLAIN = "time,device,procedure\n0.5,3,attach\n1.25,1,service-request\n";

test.each<[string, string | Uint8Array]>([
  ["as it is", PLAIN],
  ["with a byte-order mark and CRLF", `\uFEFF${PLAIN.replaceAll("\n", "\r\n")}`],
  ["with CR alone", PLAIN.replaceAll("\n", "\r")],
  ["in UTF-16 with tabs", Buffer.from(`\uFEFF${PLAIN.replaceAll(",", "\t")}`, "utf16le")],
  [
    "with semicolons and decimal commas",
    `sep=;\n${PLAIN.replaceAll(",", ";").replaceAll(".", ",")}`,
  ],
  ["in capitals", PLAIN.toUpperCase().replace("-", " ")],
  [
    "under titles in a legacy code page",
    Buffer.from(`Zähler,,\nDate,2026-03-04\n,,\n${PLAIN},,\n`, "latin1"),
  ],
  [
    "quoted, in other columns",
    'Procedure,Note,"Time (ms)",IMSI\nattach,"a,\nb", "500",="001010000000003"\nservice_request,,1250,1010000000001',
  ],
  ["with no header", '0.5,3,"attach\n"\n1.25,1.0,service-request'],
  [
    "newest first, joined from two files",
    "t,ue,do\n1.25s,1,service-request\nt,ue,do\n500ms,3,attach",
  ],
])("a trace reads the same %s", async (_, csv) => {
  expect(await read(csv)).toEqual([
    { dueMs: 500, device: 2, procedure: "attach", orAnyFree: false },
    { dueMs: 1_250, device: 0, procedure: "service-request", orAnyFree: false },
  ]);
});

const HOUR_MS = 3_600_000;

test.each([
  ["2026-03-04T10:00:00.000250Z", "2026-03-04T12:00:01+01:00", HOUR_MS + 999.75],
  ["2026-03-04 10:00:00,5", "2026-03-04 10:00:01,25", 750],
  ["12/03/2026 23:00", "13/03/2026 01:00", 2 * HOUR_MS],
  ["3/12/26 11:00:00 PM", "3/13/26 12:00:00 AM", HOUR_MS],
  ["13/03/2026 12:59:59 p. m.", "13/03/2026 1:00:00 p. m.", 1_000],
  ["03/04/2026 10:00", "03/04/2026 11:00", HOUR_MS],
  ["28.02.2026 10:00:00", "01.03.2026 10:00:00", 24 * HOUR_MS],
  ["Mar  4, 2026 10:00:00.100000000 CET", "Mar  4, 2026 10:00:00.300000000 CET", 200],
  ["Wed, 04 Mar 2026 10:00:00 GMT", "04/Mar/2026:10:00:02 +0000", 2_000],
  ["Wed Mar  4 10:00:00 2026", "4-Mar-26 10:00:03", 3_000],
  ["Mar  4 10:00:00", "Mar  4 10:00:04", 4_000],
  ["20260304100059", "20260304T100100", 1_000],
  ["10:00:00", "10:00:01.5", 1_500],
  [
    "Mar  4, 2026 10:15:58.123456000 India Standard Time",
    "Mar  4, 2026 10:15:59.123456000 India Standard Time",
    1_000,
  ],
  ["03/04 10:15:58.123", "03/04 10:15:59.123", 1_000],
  ["03/13 23:00:00", "03/14 01:00:00", 2 * HOUR_MS],
  ["260304101558", "260304102000", 242_000],
  ["260304101558250", "260304101600000", 1_750],
  ["202603041059", "202603041100", 60_000],
  ["04032026101559", "04032026101600", 1_000],
  ["1772618400.1", "1772618400.35", 250],
  ["1772618400100", "1772618400350", 250],
])("timestamps count from the earliest: %s", async (first, second, gapMs) => {
  const arrivals = await read(`timestamp\n${first}\n${second}`);
  expect(arrivals.map(({ dueMs }) => dueMs)).toEqual([0, gapMs]);
});

test.each([
  ["time\n1,5\n2,25", "at: 1s, speed: 2", [1_750, 2_125]],
  ["time;ue\n1.234,5;a", "", [1_234_500]],
  ["time;ue\n1,500;a", "decimal: comma", [1_500]],
  ["time\n03/04/2026\n04/04/2026", "dateOrder: mdy", [0, 31 * 24 * HOUR_MS]],
  ["time\nWed 03/04/2026 23:59:59\nThu 03/05/2026 00:00:01", "dateOrder: mdy", [0, 2_000]],
  ["time\nFri 03/13/2026 23:59:59\nSat 03/14/2026 00:00:01", "", [0, 2_000]],
  ["time\n03.04.2026 23:59:59\n03.05.2026 00:00:01", "dateOrder: mdy", [0, 2_000]],
  ["time\n04.03.2026 23:59:59\n05.03.2026 00:00:01", "", [0, 2_000]],
  ["time\n46085.5\n46085.75", "timeUnit: d", [0, 6 * HOUR_MS]],
  ["Date,Time\n2026-03-04,23:00:00\n2026-03-05,01:00:00", "", [0, 2 * HOUR_MS]],
  ["Zeit;Gerät\n2;a", "columns: { time: Zeit, device: Gerät }", [2_000]],
  ["Date,Time\n20260304,235959\n20260305,000001", "", [0, 2_000]],
  ["time\n260304235959\n260305000001", "timeFormat: YYMMDDhhmmss", [0, 2_000]],
  ["time\n260304101558\n260304101600", "timeUnit: ms", [0, 42]],
  ["time\n95959\n100001", "timeFormat: hhmmss", [0, 2_000]],
  ["time,device,event\n0,a,up\n1,b,up\n2,b,join", "", [0, 1_000, 2_000]],
  ["time\n1\n9", "every: 5s, times: 2", [1_000, 6_000]],
])("%j with { %s }", async (csv, keys, timesMs) => {
  expect((await read(csv, keys)).map(({ dueMs }) => dueMs)).toEqual(timesMs);
});

test("other labels get devices as they appear", async () => {
  const arrivals = await read("time,device\n1,meter-9\n2,meter-4\n3,Meter-9");
  expect(arrivals.map(({ device }) => device)).toEqual([0, 1, 0]);
});

test("a trace of many chunks loses no row, and its triggers get an app server", async () => {
  const rows = Array.from(
    { length: 20_000 },
    (_, index) => `${index},${index % 9 ? "" : "trigger"}`,
  );
  const plan = await planOf(...scenario(`time_ms,procedure\r\n${rows.join("\r\n")}`));
  const arrivals = arrivalsOf(plan);
  expect(arrivals.filter(({ dueMs }, index) => dueMs === index)).toHaveLength(20_000);
  expect(plan.traffic[0]?.expectedBy(5_000)).toBe(5_000);
  expect(plan.nodes.at(-1)?.role).toBe("app-server");
});

test.each([
  ["time\n260304101558\n260304101600", "is read as YYMMDDhhmmss"],
  ["time\n1701011200\n1701011201", "is read as a Unix time, but may be a date"],
  ["0.5,3\n1.5,1", "a device's number or a count"],
  ["date,time\n2026-03-04,5\n2026-03-04,7", 'not used: "date"'],
  ["time,event\n1,up", 'not used: "event"'],
])("a reading that could be wrong is never silent: %j", async (csv, warning) => {
  expect((await parseScenario(...scenario(csv))).warnings.join()).toContain(warning);
});

test("counts are spread over their intervals, and rows of one time share it", async () => {
  const csv = 'time,count,procedure\n0,120,tau\n60,"4,000",tau\n60,500,attach\n120,9000,tau';
  const plan = await planOf(...scenario(csv));
  const arrivals = arrivalsOf(plan);
  const within = (fromS, toS, wanted = "tau") =>
    arrivals.filter(
      ({ dueMs, procedure }) => procedure === wanted && dueMs >= fromS * 1e3 && dueMs < toS * 1e3,
    ).length;
  expect([within(0, 60), within(60, 120), within(60, 120, "attach"), within(120, 180)]).toEqual([
    120, 4_000, 500, 9_000,
  ]);
  expect(within(60, 90, "attach") / 250).toBeCloseTo(1, 0.6);
  expect(within(120, 130) / 1_500).toBeCloseTo(1, 0.7);
  expect(arrivals.map(({ dueMs }) => dueMs)).toEqual(
    arrivals.map(({ dueMs }) => dueMs).sort((a, b) => a - b),
  );
  expect(plan.traffic[0]?.expectedBy(150_000)).toBe(9_120);
});

test("with interval, a gap between rows of counts is silence", async () => {
  const arrivals = await read("time,count\n0,50\n10,50\n60,50", "interval: 10s");
  const tens = arrivals.map(({ dueMs }) => Math.floor(dueMs / 10_000));
  expect([tens.length, ...new Set(tens)]).toEqual([150, 0, 1, 6]);
});

test("of Wireshark's packets, each Initial UE Message is a request", async () => {
  const arrivals = await read(`"No.","Time","Protocol","Info"
    "1","0.25","S1AP/NAS-EPS","InitialUEMessage, Attach request, PDN connectivity request"
    "2","0.30","S1AP/NAS-EPS","UplinkNASTransport, Authentication response"
    "3","1.50","S1AP/NAS-EPS","SACK (Ack=3, Arwnd=106496) , InitialUEMessage, Service request, InitialUEMessage, Detach request (EPS detach / switch-off)"
    "4","2.00","S1AP","id-initialUEMessage"`);
  expect(arrivals.map(({ dueMs, procedure }) => [dueMs, procedure])).toEqual([
    [250, "attach"],
    [1_500, "service-request"],
    [1_500, "detach"],
    [2_000, "tau"],
  ]);
});

test.each(["time,device,attempts\n1,1,2\n2,2,3\n3,3,1", "no,time,info\n1,1,a\n2,2,b\n3,3,c"])(
  "a log with a row for each request is not mistaken for counts or for Wireshark's: %j",
  async (csv) => {
    expect((await read(csv)).map(({ dueMs }) => dueMs)).toEqual([1_000, 2_000, 3_000]);
  },
);

test("columns and rows that go unused are named", async () => {
  const { warnings } = await parseScenario(...scenario("time,procedur\n9,attach", "over: 5s"));
  expect(warnings.join()).toMatch(/not used: "procedur".*only its first 5s/);
});

test.each<[string | Uint8Array, string]>([
  ["time;ue\n1,500;a\n2,250;b", 't.csv:2: "1,500" may have decimals or thousands'],
  ["time\n03/04/2026\n04/04/2026", "add dateOrder"],
  ["time\nWed 03/04/2026 23:59:59\nThu 03/05/2026 00:00:01", "add dateOrder"],
  ["time,ue\n03 04 2026 23:59:59,a\n03 05 2026 00:00:01,b", "add dateOrder"],
  ["time\n46085.43", "a spreadsheet's date"],
  ["time\n1.77262E+09", "a spreadsheet has rounded"],
  ["time,imsi\n1,1.01E+12", "a spreadsheet has rounded"],
  ["time\n2026-02-30 10:00", "cannot read"],
  ["time\n12:30\n12:31", "cannot read"],
  ["time\n23:59:59\n00:00:01", "add the dates"],
  ["time\n2026-03-04 10:00\n2026-03-04 10:01Z", "use one kind"],
  ["time\n260304235959\n260305000001", "timeFormat: YYMMDDhhmmss or DDMMYYhhmmss"],
  ["time\n101558\n101600", "can be read in several ways"],
  ["time\n03/04 10:00:00\n03/05 10:00:00", "add dateOrder"],
  ["time\nDec 31 23:59:59\nJan  1 00:00:01", "add the years"],
  ["date,time\n2026-03-04,50\n2026-03-05,20", "t.csv:3: the date differs from line 2"],
  ["2026-03-04 10:00,1\n2026-03-04 10:01,3\n2026-03-04 10:02,2", "a device's number or a count"],
  ["time,event\n1,attach\n2,up", '"up" is not a procedure'],
  ["time\n13/03/2026 12:59:59 nachm.\n13/03/2026 1:00:00 nachm.", "cannot read"],
  ["time\nMar 29 01:59:59 CET\nMar 29 03:00:01 CEST", "use one kind"],
  ["time,count\n0,1.500\n60,2.250", '"1.500" may have decimals or thousands'],
  ["time,count\n0,5", "add interval"],
  ["time,count\n0,5\n60,5\n180,5", "t.csv:3: the next row is 2min later, not 1min"],
  ["time,count\n0,5\n60,2.5", "is not a count"],
  [
    "No.,Time,Source,Destination,Protocol,Info\n1,0.0,a,b,SCTP,HEARTBEAT",
    "no packet is an InitialUEMessage",
  ],
  ["time\n-1", "before the start"],
  ["time,device\n1,5,2", "more cells than the header"],
  ["1,5\n2,25", "one number or two"],
  ["Zeit;Gerät\n2;a", "add columns:"],
  ["1,a\ntime,device\n2,a", "move it to the top"],
  ["time,do\n1,atach\nx,tau", 't.csv:3: cannot read "x"'],
  ["time,device\n1,a\n2,b\n3,c\n4,d", "raise its count"],
  ["time,device\n1,001010000000001\n2,001010000000004", "not an IMSI of the group"],
  ['time,device\n1,"a\n2,b', "t.csv:2: a quote is never closed"],
  ["time\n", "has no rows"],
  [gzipSync(PLAIN), "unpack it"],
])("what cannot be read for certain is refused (%#)", async (csv, message) => {
  expect(await refusalOf(...scenario(csv))).toContain(message);
});

test("a time of day that may have passed midnight gets a warning, and slight disorder does not", async () => {
  const warningsOf = async (last: string) =>
    (await parseScenario(...scenario(`time\n22:00:00\n23:00:00\n${last}`))).warnings.join();
  expect(await warningsOf("05:30:00")).toMatch(/t.csv:4: "05:30:00" .* add the dates/);
  expect(await warningsOf("22:59:00")).not.toContain("add the dates");
});
