// stormbed's own MME loaded as an external one: the 3GPP wire, over plain SCTP.
import { spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { searchRate, tryRate } from "./rates.js";
import { runLive, unlimited } from "./runs.js";
import { count } from "./table.js";

const MAIN = join(import.meta.dirname, "../dist/cli/main.js");
const LARGE = { cells: 100, devices: 100_000, seconds: 25, perSecond: 100 };

/** Calls `use` with the `mme` key of a fresh MME that listens on loopback. */
async function withListeningMme(use) {
  const folder = await mkdtemp(join(tmpdir(), "stormbed-bench-"));
  const file = join(folder, "mme.yaml");
  const mme = { address: "127.0.0.1", sctp: "udp", udpPort: randomInt(20_000, 30_000) };
  await writeFile(
    file,
    JSON.stringify({ duration: "1s", mme, devices: { all: { count: 1e6, start: "detached" } } }),
  );
  const args = [MAIN, "node", "mme-1", `--scenario=${file}`, "--listen=127.0.0.1", "--http-port=0"];
  const child = spawn(process.execPath, [...args, "--sctp=udp", `--udp-port=${mme.udpPort}`], {
    stdio: "ignore",
  });
  const ended = once(child, "close");
  try {
    return await use({ ...mme, capacity: undefined });
  } finally {
    child.kill();
    await ended;
    await rm(folder, { recursive: true });
  }
}

export function externalRate(estimate) {
  return searchRate(estimate, (rate) =>
    withListeningMme((mme) => tryRate("attach", undefined, rate, mme)),
  );
}

export async function manyCellsRows() {
  const { cells, devices, seconds, perSecond } = LARGE;
  const traffic = [{ do: "attach", shape: "constant", rate: `${perSecond}/s` }];
  const { result } = await withListeningMme((mme) =>
    runLive(
      unlimited({
        duration: `${seconds}s`,
        drain: "30s",
        sampleEvery: "5s",
        network: { cells },
        mme,
        devices: { all: { count: devices, traffic } },
      }),
    ),
  );
  const totalMb = Object.values(result.nodes).reduce((sum, { rssMbMax }) => sum + rssMbMax, 0);
  const format = (mb) => `${count(mb)} MB`;
  const measure = `${cells} eNodeBs, ${count(devices)} devices, external MME: memory`;
  const text = `${format(totalMb)} (${count(result.groups.all.succeeded)} attached)`;
  return [[measure, text]];
}
