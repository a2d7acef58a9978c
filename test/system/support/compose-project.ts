import { execFile, execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { parse } from "yaml";

const OUTPUT_BYTES_MAX = 64 * 2 ** 20;

export interface Container {
  Id: string;
  Config: { User: string; Labels: Record<string, string> };
  State: { ExitCode: number; Health?: { Status: string } };
}

async function docker(args: readonly string[], options = {}): Promise<string> {
  const run = promisify(execFile);
  return (await run("docker", args, { maxBuffer: OUTPUT_BYTES_MAX, ...options })).stdout;
}

/** As umask 077 leaves a folder. Its owner is not root, nor any user of a container. */
export function makePrivate(folder: string): void {
  execFileSync("chmod", ["-R", "go=", folder]);
  if (process.getuid?.() === 0) execFileSync("chown", ["-R", "4242:4242", folder]);
}

/** A copy of all that Compose reads of the checkout, as `umask 077; git clone` makes it. */
export function privateCheckout(): string {
  const folder = mkdtempSync(join(tmpdir(), "stormbed-"));
  const built = readFileSync(".dockerignore", "utf8").match(/(?<=^!).*/gm) ?? [];
  const paths = [".dockerignore", "Dockerfile", "docker-compose.yml", "deploy", "grafana"];
  for (const path of [...built, ...paths]) cpSync(path, join(folder, path), { recursive: true });
  makePrivate(folder);
  return folder;
}

/** A Compose file under a project name of its own, so that it touches nothing of the user's. */
export class ComposeProject {
  constructor(
    private readonly name: string,
    private readonly file: string,
    private readonly env: NodeJS.ProcessEnv = {},
  ) {}

  run(...args: string[]): Promise<string> {
    const project = ["--project-name", `stormbed-test-${this.name}`, "--file", this.file];
    return docker(["compose", ...project, ...args], { env: { ...process.env, ...this.env } });
  }

  /** Grafana's image is not needed to test what its dashboards ask of Prometheus. */
  servicesButGrafana(profile?: string): string[] {
    const { services } = parse(readFileSync(this.file, "utf8"));
    return Object.entries<{ profiles?: string[] }>(services)
      .filter(
        ([name, { profiles }]) => name !== "grafana" && (profiles?.includes(profile!) ?? true),
      )
      .map(([name]) => name);
  }

  /** By the name of their service, those that have stopped too. */
  async containers(): Promise<Map<string, Container>> {
    const label = `label=com.docker.compose.project=stormbed-test-${this.name}`;
    const ids = (await docker(["ps", "--all", "--quiet", "--filter", label])).trim().split("\n");
    const containers: Container[] = JSON.parse(await docker(["inspect", ...ids]));
    return new Map(
      containers.map((one) => [one.Config.Labels["com.docker.compose.service"]!, one]),
    );
  }
}
