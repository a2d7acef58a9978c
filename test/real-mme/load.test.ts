import { createSocket } from "node:dgram";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { startCli } from "../support/cli.js";
import { realMme, restartMme } from "./support/environment.js";
import { labOf, runIn, watchS1 } from "./support/lab.js";

beforeAll(restartMme);

const count = (values: readonly string[], wanted: string) =>
  values.filter((v) => v === wanted).length;
const EMM_TYPE = "nas_eps.nas_msg_emm_type";

// The second run finds the sequence numbers and contexts that the first has left.
test.each(["eea2", "eea0"])(
  "500 devices go through every procedure under %s, as tshark counts too",
  async (ciphering) => {
    const phases = [
      ["attach", 0, 20],
      ["service-request", 21, 7],
      ["tau", 29, 7],
      ["detach", 37, 9],
    ];
    const traffic = phases.map(([what, at, over]) => ({
      do: what,
      shape: "uniform",
      at: `${at}s`,
      over: `${over}s`,
    }));
    const cwd = labOf({
      duration: "46s",
      network: { cells: 4, ciphering },
      devices: { all: { count: 500, traffic } },
    });
    const s1 = await watchS1([
      "_ws.malformed",
      "s1ap.procedureCode",
      EMM_TYPE,
      "nas_eps.security_header_type",
    ]);
    const { groups, mme, procedures, externalMme, discarded, fidelity } = (await runIn(cwd))
      .variants.default;
    await s1.untilShutDown(4);

    expect(groups.all).toMatchObject({ requested: 2_000, succeeded: 2_000, registered: 0 });
    expect(mme).toMatchObject({ received: 2_000, served: 2_000 });
    expect([externalMme.errorIndications, ...Object.values(discarded), fidelity.reasons]).toEqual([
      0,
      0,
      0,
      0,
      0,
      0,
      [],
    ]);
    // tshark tries ciphered octets as plain NAS, so only EEA0 can be judged throughout.
    if (ciphering === "eea0") expect(s1.valuesOf("_ws.malformed")).toEqual([]);
    const types = s1.valuesOf(EMM_TYPE);
    expect({
      first: count(s1.valuesOf("s1ap.procedureCode"), "12"),
      attach: count(types, "0x41"),
      service: count(s1.valuesOf("nas_eps.security_header_type"), "12"),
      tau: count(types, "0x48"),
      detach: count(types, "0x45"),
    }).toEqual({
      first: mme.received,
      attach: procedures.attach.attempts,
      service: procedures["service-request"].attempts,
      tau: procedures.tau.attempts,
      detach: procedures.detach.attempts,
    });
    if (ciphering === "eea0") expect(count(types, "0x42")).toBe(procedures.attach.succeeded);
  },
);

test("a device answers the page that a packet for it sets off", async () => {
  const cwd = labOf({
    duration: "1min",
    network: { ciphering: "eea0" },
    devices: { one: { count: 1 } },
  });
  const s1 = await watchS1(["nas_eps.esm.pdn_ipv4", "s1ap.procedureCode"]);
  const run = startCli(["run", "s.yaml", "--json"], { cwd });
  await run.waitForStderr(/ s of 60 s/);
  const socket = createSocket("udp4");
  onTestFinished(() => void socket.close());
  socket.send("wake up", 9, s1.valuesOf("nas_eps.esm.pdn_ipv4")[0]);
  await run.waitForStderr(/\d\d\.\d s of 60 s/);
  run.child.kill("SIGINT");
  const { radio, procedures } = JSON.parse((await run.ended).stdout).variants.default;
  expect([radio.pages, procedures["service-request"].succeeded]).toEqual([1, 1]);
});

test("after the MME restarts, S1 comes back and every device that asks is registered again", async () => {
  const calls = (at: string) => ({ do: "service-request", shape: "uniform", at, over: "3s" });
  const cwd = labOf({
    duration: "25s",
    drain: "10s",
    network: { cells: 2 },
    devices: { phones: { count: 60, traffic: [calls("0s"), calls("20s")] } },
    faults: [{ at: "4s", restart: "mme-1" }],
  });
  const { variants } = await runIn(cwd, `--restart-mme=${realMme.restartCommand}`);
  const { groups, procedures, externalMme, fidelity } = variants.default;
  expect(groups.phones).toMatchObject({ succeeded: 120, registered: 60 });
  expect(procedures["service-request"]).toMatchObject({ succeeded: 60, rejects: { "emm-9": 60 } });
  expect([procedures.attach.succeeded, externalMme.s1Losses, fidelity.reasons]).toEqual([
    60,
    2,
    [],
  ]);
});
