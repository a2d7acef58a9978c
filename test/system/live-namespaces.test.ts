// Needs root, iproute2 and nftables. All traffic stays in two namespaces that the test makes.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { newToken } from "../../src/runtime/live/control/token.js";
import { calls, summaryIn, until } from "../runtime/live/support.js";
import { MAIN, temporaryFolder } from "../support/cli.js";

const radio = { name: `stormbed-${process.pid}-radio`, host: "10.213.0.1" };
const core = { name: `stormbed-${process.pid}-core`, host: "10.213.0.2" };
const places = [
  { node: "swarm-1", side: radio, port: 9001 },
  { node: "enb-1", side: radio, port: 9002 },
  { node: "mme-1", side: core, port: 9003 },
];

function ip(command: string, input?: string): string {
  return execFileSync("ip", command.split(" "), { input, encoding: "utf8" });
}

function makeNamespaces(): void {
  for (const { name } of [radio, core]) {
    ip(`netns add ${name}`);
    onTestFinished(() => void ip(`netns delete ${name}`));
  }
  ip(`-n ${radio.name} link add wire type veth peer name wire netns ${core.name}`);
  for (const { name, host } of [radio, core]) {
    ip(`-n ${name} address add ${host}/24 dev wire`);
    for (const device of ["lo", "wire"]) ip(`-n ${name} link set ${device} up`);
  }
}

/** Drops the packets that match as they come off the wire, on both sides. */
function dropOnWire(match?: string): void {
  const rule = match === undefined ? "" : `iifname "wire" ${match} drop;`;
  const table = `table ip loss { chain in { type filter hook input priority 0; ${rule} }; }`;
  for (const { name } of [radio, core])
    ip(`netns exec ${name} nft -f -`, `flush ruleset\n${table}\n`);
}

test.each(["udp", "sctp"])(
  "over %s, nodes survive a partition and the loss of 1 datagram in 20",
  async (transport) => {
    makeNamespaces();
    const cwd = temporaryFolder({
      "calls.yaml": calls("unlimited", `network: { transport: ${transport} }`),
    });
    const env = { ...process.env, STORMBED_TOKEN: newToken() };
    const start = (namespace: string, args: string[]) => {
      const child = spawn("ip", ["netns", "exec", namespace, process.execPath, MAIN, ...args], {
        cwd,
        env,
        stdio: "ignore",
      });
      onTestFinished(() => void child.kill("SIGKILL"));
      return child;
    };
    const nodes = places.map(({ node, side, port }) =>
      start(side.name, [
        "node",
        node,
        "--scenario=calls.yaml",
        `--host=${side.host}`,
        `--http-port=${port}`,
      ]),
    );
    const addresses = places.map(
      ({ node, side, port }) => `--address=${node}=${side.host}:${port}`,
    );
    const conductor = start(radio.name, ["conduct", "calls.yaml", "--out=result", ...addresses]);

    const read = (port: number, metric: string): number => {
      const text = ip(
        `netns exec ${radio.name} curl -sf --noproxy * http://${radio.host}:${port}/metrics`,
      );
      const lines = text.split("\n").filter((line) => line.startsWith(`stormbed_${metric}{`));
      return lines.reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
    };
    const moreSucceed = async (count: number) => {
      const before = await until(() => read(9001, "requests_succeeded_total"));
      await until(() =>
        expect(read(9001, "requests_succeeded_total")).toBeGreaterThan(before + count),
      );
    };

    await moreSucceed(50);
    dropOnWire("");
    await until(() => expect(read(9002, "cell_mmes_up")).toBe(0));
    const downAtSeconds = read(9002, "node_run_time_seconds");
    await until(() =>
      expect(read(9002, "node_run_time_seconds")).toBeGreaterThan(downAtSeconds + 3),
    );
    dropOnWire();
    await until(() => expect(read(9002, "cell_mmes_up")).toBe(1));
    await moreSucceed(100);

    dropOnWire("meta l4proto udp numgen random mod 100 < 5");
    await moreSucceed(300);
    expect(read(9002, "cell_mmes_up")).toBe(1);
    if (transport === "udp") expect(read(9002, "link_datagrams_lost_total")).toBeGreaterThan(0);
    dropOnWire();
    await until(() => expect(read(9001, "requests_pending")).toBeLessThan(10));

    conductor.kill("SIGTERM");
    expect(await once(conductor, "exit")).toEqual([130, null]);
    expect(nodes.map(({ exitCode }) => exitCode)).toEqual([null, null, null]);
    const { groups, mme, fidelity } = summaryIn(join(cwd, "result")).variants.default;
    expect(mme.served).toBeGreaterThan(450);
    expect(groups.phones.failed).toBeGreaterThan(0);
    expect(fidelity.reasons.join()).toContain("enb-1 had no link to mme-1");
  },
);
