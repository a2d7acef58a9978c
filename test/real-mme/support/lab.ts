import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { stringify } from "yaml";
import type { Summary } from "../../../src/results/summary.js";
import { runCli, temporaryFolder } from "../../support/cli.js";
import { realMme } from "./environment.js";

/** A folder whose `s.yaml` loads the real MME, with its SIMs in every group. */
export function labOf({
  mme = {},
  network = {},
  devices,
  ...rest
}: Record<string, object | string>): string {
  const { host, port, udpPort, plmn, tac, apn, subscribers } = realMme;
  const groups = Object.entries(devices).map(([name, group]) => [
    name,
    { apn, ...(!group.imsi && { subscribers }), ...group },
  ]);
  const scenario = {
    duration: "1s",
    mme: { address: `${host}:${port}`, udpPort, ...(mme as object) },
    network: { plmn, tac, ...(network as object) },
    devices: Object.fromEntries(groups),
    ...rest,
  };
  return temporaryFolder({ "s.yaml": stringify(scenario) });
}

export async function runIn(cwd: string, ...flags: string[]) {
  const { code, stdout, stderr } = await runCli(["run", "s.yaml", "--json", ...flags], { cwd });
  expect(code, stderr).toBe(0);
  console.log(stderr.slice(stderr.indexOf("(live, seed")));
  return { ...(JSON.parse(stdout) as Summary), stderr };
}

/** Watches S1 on the interface with tshark. Each packet gives a list for each of the fields. */
export async function watchS1(fields: readonly string[]) {
  const tshark = spawn("tshark", [
    ...[
      "-l",
      "-n",
      "-B",
      "32",
      "-i",
      realMme.interface,
      "-f",
      `sctp or udp port ${realMme.udpPort}`,
    ],
    ...["-o", "sctp.checksum:CRC-32C", "-Y", "s1ap or _ws.malformed or sctp.chunk_type == 14"],
    ...["-T", "fields", ...["sctp.chunk_type", ...fields].flatMap((field) => ["-e", field])],
  ]);
  onTestFinished(() => void tshark.kill());
  let [output, log] = ["", ""];
  tshark.stdout.on("data", (text) => (output += text));
  tshark.stderr.on("data", (text) => (log += text));
  await expect.poll(() => log, { timeout: 30_000 }).toContain("Capture started");

  const column = (at: number): string[] =>
    output.split("\n").flatMap((line) => line.split("\t")[at]?.split(",").filter(Boolean) ?? []);
  return {
    valuesOf: (field: string): string[] => column(1 + fields.indexOf(field)),
    /** Ends the watch once so many associations have been shut down cleanly. */
    async untilShutDown(associations: number): Promise<void> {
      const shutdowns = () => column(0).filter((type) => type === "14").length;
      await expect.poll(shutdowns, { timeout: 30_000 }).toBe(associations);
      tshark.kill();
      await once(tshark, "close");
    },
  };
}
