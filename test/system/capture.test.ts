// Needs tshark.
import { execSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { s1apCodec } from "../../src/protocol/s1ap/codec.js";
import { Capture } from "../../src/runtime/capture/capture.js";
import { mergeCaptures } from "../../src/runtime/capture/merge-captures.js";
import { runCli, temporaryFolder } from "../support/cli.js";
import { nasReading } from "./support/tshark-nas.js";
import { dissect } from "./support/tshark.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const docs = readFileSync(join(root, "docs/transport.md"), "utf8");
const documented = /```sh\n(tshark [^`]+)```/.exec(docs)?.[1] ?? "false";

const SCENARIO = `
duration: 1s
network: { cells: 2, transport: sctp, radio: { model: ideal } }
devices:
  meters: { count: 20, start: detached, traffic: [{ do: attach, shape: uniform }] }
variants: { plain: {} }
`;

it.each([
  ["virtual", ["--virtual"]],
  ["live", []],
])("the documented command names every message of a %s run", async (_runtime, flags) => {
  const cwd = temporaryFolder({ "storm.yaml": SCENARIO });
  symlinkSync(join(root, "proto"), join(cwd, "proto"));
  const run = await runCli(["run", "storm.yaml", "--pcap", "--out", "runs/storm", ...flags], {
    cwd,
  });
  expect(run.code, run.stderr).toBe(0);

  const output = execSync(documented, { cwd, encoding: "utf8", stdio: "pipe" });
  const rows = output
    .replace(/\n$/, "")
    .split("\n")
    .map((line) => line.split("\t"));
  const count = (from: string, to: string, name: string): number =>
    rows.filter((row) => row.slice(1).join() === [from, to, name].join()).length;
  for (const enb of ["10.2.0.1", "10.2.0.2"]) {
    expect(count(enb, "10.3.0.1", "s1_setup_request")).toBeGreaterThan(0);
    expect(count("10.3.0.1", enb, "s1_setup_response")).toBeGreaterThan(0);
    expect(count("10.1.0.1", enb, "rrc_connection_request")).toBe(10);
    expect(count(enb, "10.3.0.1", "initial_ue_message")).toBe(10);
    expect(count("10.3.0.1", enb, "initial_context_setup_request")).toBe(10);
  }
  expect(rows.filter(([, , , name]) => !name)).toEqual([]);
  const times = rows.map(([time]) => Number(time));
  expect(times).toEqual(times.toSorted((a, b) => a - b));
});

it.each([
  ["virtual", ["--virtual"]],
  ["live", []],
])("a %s run on the 3GPP wire opens as S1AP and NAS with no settings", async (_runtime, flags) => {
  const scenario = SCENARIO.replace("cells: 2", "wire: 3gpp, ciphering: eea0, cells: 2");
  const cwd = temporaryFolder({ "storm.yaml": scenario });
  const run = await runCli(["run", "storm.yaml", "--pcap", "--out", "out", ...flags], { cwd });
  expect(run.code, run.stderr).toBe(0);

  const packets = dissect(join(cwd, "out/captures/plain.pcap"), "-Y", "ip.addr == 10.3.0.1");
  expect(packets.flatMap((packet) => packet.complaints())).toEqual([]);
  expect(packets.filter((packet) => !packet.find("s1ap"))).toEqual([]);
  for (const packet of packets) {
    const isCommon = packet.find(/UE_S1AP_ID/) === undefined;
    expect(packet.number("sctp.data_sid") === 0).toBe(isCommon);
  }
  const kinds = packets.flatMap((packet) =>
    packet.all("nas-eps").map((nas) => nasReading(nas)?.kind),
  );
  for (const kind of ["attachRequest", "securityModeComplete", "attachAccept", "attachComplete"]) {
    expect(
      kinds.filter((each) => each === kind),
      kind,
    ).toHaveLength(20);
  }
});

it("shows S1AP as sound SCTP in a merged capture, across links and a restart", () => {
  const folder = temporaryFolder();
  const enbs = ["enb-1", "enb-2"];
  const nodes = [
    ...enbs.map((name) => ({ name, role: "enb" as const })),
    { name: "mme-1", role: "mme" as const },
  ];
  const s1apLinks = enbs.map((from) => ({ from, to: "mme-1" }));
  const { encode } = s1apCodec();
  const release = encode("ueContextReleaseComplete", { mmeUeId: 1, enbUeId: 15 });
  const schemeMessage = Uint8Array.of(0xc2, 0x07, 0);
  const routes = [
    ["enb-1", "mme-1"],
    ["enb-2", "mme-1"],
    ["mme-1", "enb-1"],
    ["enb-1", "mme-1"],
  ];
  const parts = routes.map(([from, to], index) => {
    const file = join(folder, `${index}.pcap`);
    const capture = new Capture({ file, nodes, s1apLinks });
    for (const message of [encode("overloadStop", {}), release, schemeMessage, release]) {
      capture.write(1_000 * index, from, to, message);
    }
    capture.close();
    return file;
  });
  mergeCaptures(parts, join(folder, "all.pcap"));

  const checks = ["sctp.checksum:CRC-32C", "sctp.tsn_analysis:TRUE", "ip.check_checksum:TRUE"];
  const packets = dissect(join(folder, "all.pcap"), ...checks.flatMap((check) => ["-o", check]));
  expect(packets.flatMap((packet) => packet.complaints())).toEqual([]);
  const fields = [
    "s1ap.procedureCode",
    "sctp.data_sid",
    "sctp.data_ssn",
    "sctp.checksum.status",
    "udp.port",
  ];
  const _ = undefined;
  expect(packets.map((packet) => fields.map((name) => packet.number(name)))).toEqual(
    routes.flatMap(() => [
      [35, 0, 0, 1, _],
      [23, 1, 0, 1, _],
      [_, _, _, _, 50_000],
      [23, 1, 1, 1, _],
    ]),
  );
});
