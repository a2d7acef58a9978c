import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli, startCli, temporaryFolder } from "../support/cli.js";
import { freeUdpPort, startMme } from "../support/listening-mme.js";

const SCENARIO = `
duration: 1s
network: { radio: { model: ideal } }
devices:
  phones: { count: 8, traffic: [{ do: service-request, shape: constant, rate: 20/s }] }
  meters: { count: 5, priority: low, traffic: [{ do: attach, shape: uniform, over: 0.5s }] }
`;

test("a run warms an external MME up, measures only its own load, and leaves no device behind", async () => {
  const cwd = temporaryFolder({ "s.yaml": SCENARIO });
  const mme = await startMme(cwd);
  const restart = '--restart-mme=echo "$STORMBED_MME_ADDRESS" >> restarts';
  const { code, stdout, stderr } = await runCli(
    ["run", "s.yaml", ...mme.target, restart, "--json"],
    { cwd },
  );

  expect(stderr).toMatch(
    /the target is 127.0.0.1:36412, and the peak load 30 requests\/s[^]*warm-up: 8 attached[^]*13 devices detached/,
  );
  const { mme: outside, procedures, fidelity } = JSON.parse(stdout).variants.default;
  expect(outside).toMatchObject({ received: 25, served: 25, dropped: 0, utilisation: null });
  expect([procedures.attach.succeeded, procedures.detach, fidelity.twin]).toEqual([
    5,
    undefined,
    "not-compared",
  ]);
  const inside = await Promise.all(
    ["mme_served_total", "mme_registered", "mme_enbs"].map(mme.value),
  );
  expect([code, ...inside]).toEqual([0, 8 + 25 + 13, 0, 0]);
  expect(readFileSync(join(cwd, "restarts"), "utf8")).toBe("127.0.0.1:36412\n");
});

test("devices detach after Ctrl-C too", async () => {
  const cwd = temporaryFolder({
    "s.yaml": SCENARIO.replace("count: 8", "count: 8, start: detached"),
  });
  const mme = await startMme(cwd);
  const run = startCli(["run", "s.yaml", ...mme.target, "--set=duration=1h"], { cwd });
  await expect.poll(() => mme.value("mme_registered"), { timeout: 30_000 }).toBe(13);
  run.child.kill("SIGINT");
  expect([(await run.ended).code, await mme.value("mme_registered")]).toEqual([130, 0]);
});

test("a warm-up that fails ends the run, and probe names each fault", async () => {
  const cwd = temporaryFolder({ "s.yaml": SCENARIO });
  const mme = await startMme(cwd, [
    "devices.phones.imsi=001019990000001",
    "devices.meters.imsi=001010000000009",
    "mme.apns=[iot]",
  ]);
  const run = await runCli(["run", "s.yaml", ...mme.target], { cwd });
  expect([run.code, run.stderr]).toEqual([
    1,
    expect.stringMatching(/error: the warm-up failed .* does not know the IMSI/),
  ]);

  const probe = async (...set: string[]) => {
    const flags = set.map((each) => `--set=${each}`);
    const { code, stdout } = await runCli(["probe", "s.yaml", ...mme.target, ...flags], { cwd });
    return `${code} ${stdout.replace(/\s+/g, " ")}`;
  };
  expect(await probe()).toMatch(
    /^1 .*phones.*FAIL attach.*know the IMSI.*meters.*FAIL attach.*unknown APN/,
  );
  expect(await probe("network.plmn=310-410")).toMatch(
    /^1 .*FAIL S1 Setup.*PLMN 310-410 with TAC 1/,
  );
  expect(await probe(`mme.udpPort=${await freeUdpPort()}`)).toMatch(
    /^1 .*FAIL SCTP.*net.sctp.udp_port/,
  );
});
