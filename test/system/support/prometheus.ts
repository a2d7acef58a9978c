import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { freePorts } from "../../runtime/live/support.js";
import { temporaryFolder } from "../../support/cli.js";

export interface Series {
  metric: Record<string, string>;
  value: [number, string];
  values: [number, string][];
}

export function eventually<Value>(read: () => Promise<Value>, timeoutSeconds = 60) {
  return expect.poll(read, { timeout: timeoutSeconds * 1_000, interval: 500 });
}

export class Prometheus {
  constructor(readonly url: string) {}

  /** One of its own for the test, set up as `deploy/watch.yml` does it, for these targets. */
  static async start(targets: readonly object[]): Promise<Prometheus> {
    const folder = temporaryFolder({ "test.targets.json": JSON.stringify(targets) });
    const config = readFileSync("deploy/watch-prometheus.yml", "utf8").replace("/runs", folder);
    writeFileSync(join(folder, "prometheus.yml"), config);
    const address = `127.0.0.1:${(await freePorts(1))[0]}`;
    const flags = ["--config.file=prometheus.yml", "--storage.tsdb.path=data"];
    const child = spawn("prometheus", [...flags, `--web.listen-address=${address}`], {
      cwd: folder,
      stdio: "ignore",
    });
    const ended = once(child, "exit");
    onTestFinished(async () => {
      child.kill("SIGKILL");
      await ended;
    });
    return new Prometheus(`http://${address}`);
  }

  async ask<Data>(path: string, query: Record<string, string> = {}): Promise<Data> {
    const response = await fetch(`${this.url}/api/v1/${path}?${new URLSearchParams(query)}`);
    const body = (await response.json()) as { data: Data; error?: string };
    if (!response.ok) throw new Error(`${JSON.stringify(query)}: ${body.error}`);
    return body.data;
  }

  /** NaN when the query has no result. */
  async valueOf(query: string): Promise<number> {
    const { result } = await this.ask<{ result: Series[] }>("query", { query });
    return Number(result[0]?.value[1]);
  }

  /** The health of each target, by `variant/node`. */
  async targets(): Promise<Record<string, string>> {
    const { activeTargets } = await this.ask<{
      activeTargets: { labels: Record<string, string>; health: string }[];
    }>("targets");
    return Object.fromEntries(
      activeTargets.map(({ labels, health }) => [`${labels.variant}/${labels.node}`, health]),
    );
  }
}
