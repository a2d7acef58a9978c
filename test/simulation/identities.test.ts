import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { s1Nas } from "../nodes/support/inspect.js";
import { runCli, temporaryFolder } from "../support/cli.js";
import { startNetwork } from "../support/network.js";

// Unquoted, YAML would read each of these as a number.
const scenario = (mnc: string) => `
duration: 1s
network: { plmn: 001${mnc} }
devices:
  ues: { count: 1, imsi: 001${mnc}0000000001, traffic: [{ do: attach, shape: instant }] }
`;

it.each([
  ["00", "00f100"],
  ["08", "00f180"],
  ["09", "00f190"],
])("the MNC %s and its IMSI keep their zeros on the wire", async (mnc, octets) => {
  const network = await startNetwork(scenario(mnc));
  network.advanceTo(1_000);
  expect(network.sent("s1SetupRequest")[0]!.body.plmn).toBe(`001${mnc}`);
  const real = await startNetwork(scenario(mnc), { set: ["network.wire=3gpp"] });
  expect(Buffer.from(real.sent("s1SetupRequest")[0]!.bytes).toString("hex")).toContain(octets);
  expect(s1Nas(network, "attachRequest")[0]?.nas?.body).toMatchObject({
    imsi: `001${mnc}0000000001`,
  });
  expect(network.result().groups.ues?.succeeded).toBe(1);
});

it("they keep them in the report and in the stored scenario", async () => {
  const imsi = "001080000000001";
  const cwd = temporaryFolder({ "zeros.yaml": scenario("08") });
  const args = ["run", "zeros.yaml", "--virtual", "--out", "out", "--trace", imsi];
  expect((await runCli(args, { cwd })).code).toBe(0);
  expect(readFileSync(join(cwd, "out/report.html"), "utf8")).toContain(`IMSI ${imsi}.`);
  const stored = await startNetwork(readFileSync(join(cwd, "out/scenario.yaml"), "utf8"));
  expect(stored.plan.network).toMatchObject({
    plmn: { mcc: "001", mnc: "08" },
    groups: [{ firstImsi: imsi }],
  });
});
