import { createSocket } from "node:dgram";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { startCli } from "./cli.js";

export async function freeUdpPort(): Promise<number> {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  socket.close();
  return port;
}

/** Runs a command that listens for S1 over UDP on loopback, and serves metrics. */
export async function startListener(cwd: string, args: string[], udpPort?: number) {
  udpPort ??= await freeUdpPort();
  const listen = ["--listen=127.0.0.1", "--sctp=udp", `--udp-port=${udpPort}`, "--http-port=0"];
  const cli = startCli([...args, ...listen], { cwd });
  onTestFinished(async () => {
    cli.child.kill("SIGKILL");
    await cli.ended;
  });
  const [, url] = await cli.waitForStderr(/ listening url="([^"]+)"/);
  return {
    cli,
    url,
    udpPort,
    /** The flags that point a scenario at it. */
    target: ["--set", `mme={address: 127.0.0.1, sctp: udp, udpPort: ${udpPort}}`],
    /** The sum of a metric's series. */
    async value(name: string): Promise<number> {
      const text = await (await fetch(`${url}/metrics`)).text();
      const lines = [...text.matchAll(new RegExp(`^stormbed_${name}\\{.*\\} (\\S+)$`, "gm"))];
      return lines.reduce((sum, [, value]) => sum + Number(value), 0);
    },
  };
}

/** stormbed's own MME, as a stand-in for a real one. `s.yaml` in `cwd` gives its SIMs. */
export function startMme(cwd: string, set: string[] = [], udpPort?: number) {
  const flags = set.map((each) => `--set=${each}`);
  return startListener(cwd, ["node", "mme-1", "--scenario=s.yaml", ...flags], udpPort);
}
