import { createSocket } from "node:dgram";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { MAIN, runCli } from "../support/cli.js";
import { nodeInGuest, realMme, restartMme } from "./support/environment.js";
import { labOf } from "./support/lab.js";

beforeAll(restartMme);

const ONE = { phones: { count: 1 } };

async function probe(cwd: string, ...set: string[]): Promise<string> {
  const flags = set.map((each) => `--set=${each}`);
  const { code, stdout } = await runCli(["probe", "s.yaml", ...flags], { cwd });
  return `${code} ${stdout.replace(/\s+/g, " ")}`;
}

const passesBy = (route: string): RegExp =>
  new RegExp(
    `^0 .*${route} route.* ok S1 Setup .* ok attach .* ok service-request .* ok tau .* ok detach .*Every step passed`,
  );

test.each(["udp", "raw"])("probe passes by the %s route", async (sctp) => {
  const devices = { ...ONE, meters: { count: 1, priority: "low" } };
  expect(await probe(labOf({ mme: { sctp }, devices }))).toMatch(passesBy(sctp));
});

test("probe passes by a kernel socket", async () => {
  const guest = nodeInGuest(MAIN, "probe", join(labOf({ devices: ONE }), "s.yaml"));
  const code = await guest.exited;
  expect(`${code} ${guest.lines.join(" ").replace(/\s+/g, " ")}`).toMatch(passesBy("kernel"));
});

test.each([
  ["network.plmn=999-70", /FAIL S1 Setup .* does not serve PLMN 999-70 with TAC/],
  ["network.tac=999", /FAIL S1 Setup .* does not serve PLMN \S+ with TAC 999/],
  ["devices.phones.apn=nowhere", /FAIL attach .* APN is most likely unknown/],
  [`mme.address=${realMme.host}:4000`, /FAIL SCTP .* refused the association/],
])("probe diagnoses %s", async (set, diagnosis) => {
  expect(await probe(labOf({ devices: ONE }), set)).toMatch(new RegExp(`^1 .*${diagnosis.source}`));
});

test("probe diagnoses an unknown IMSI", async () => {
  const devices = { strangers: { count: 1, imsi: "001019999999999" } };
  expect(await probe(labOf({ devices }))).toMatch(/^1 .*FAIL attach .* does not know the IMSI/);
});

test("probe diagnoses a wrong key, and repeats no key", async () => {
  const cwd = labOf({ devices: ONE });
  // NextEPC ignores the first SIM from now on, as its attach with an unknown APN was left half done.
  const [header, , row] = readFileSync(realMme.subscribers, "utf8").split("\n");
  const [imsi, k, opc, ...rest] = row.split(",");
  writeFileSync(join(cwd, "wrong.csv"), `${header}\n${[imsi, opc, k, ...rest].join()}`);
  const output = await probe(cwd, "devices.phones.subscribers=wrong.csv");
  expect(output).toMatch(/^1 .*FAIL attach .* The key \(K\) or the OP or OPc/);
  expect(output).not.toMatch(/[\da-f]{16}/);
});

test("probe diagnoses a port that stays silent", async () => {
  const silent = createSocket("udp4");
  await new Promise<void>((resolve) => silent.bind(0, "127.0.0.1", resolve));
  const mme = { address: "127.0.0.1", sctp: "udp", udpPort: silent.address().port };
  const output = await probe(labOf({ mme, devices: ONE })).finally(() => silent.close());
  expect(output).toMatch(/^1 .*FAIL SCTP .* does not answer/);
});
