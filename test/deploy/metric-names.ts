import { readdirSync, readFileSync } from "node:fs";
import type { Metric } from "../../src/kernel/instruments.js";

const sources = readdirSync("src", { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts") && !/^(deploy|protocol)\b/.test(file));

function metricsWithin(value: unknown): Metric[] {
  if (typeof value !== "object" || value === null) return [];
  if ("name" in value && "help" in value) return [value as Metric];
  return Object.values(value).flatMap(metricsWithin);
}

/** The help text of each metric that a file named `metrics.ts` exports, by its name. */
export async function helpTexts(): Promise<Map<string, string>> {
  const files = sources.filter((file) => file.endsWith("metrics.ts"));
  const modules = await Promise.all(files.map((file) => import(`${process.cwd()}/src/${file}`)));
  return new Map(modules.flatMap(metricsWithin).map(({ name, help }) => [name, help]));
}

/** Every metric that `src/` defines outside the dashboards, which only read them. */
export async function metricsInCode(): Promise<Set<string>> {
  const spelledOut = sources.flatMap(
    (file) => readFileSync(`src/${file}`, "utf8").match(/(?<=")stormbed_\w*[a-z0-9](?=")/g) ?? [],
  );
  return new Set([...(await helpTexts()).keys(), ...spelledOut]);
}

export interface DocumentedMetric {
  type: string;
  labels: string[];
  meaning: string;
}

/** The rows of the tables in docs/metrics.md. Those of the HSS stand for the gateway too. */
export function metricsInDocs(): Map<string, DocumentedMetric> {
  const page = readFileSync("docs/metrics.md", "utf8");
  const ofGateway = (page.match(/^\| `stormbed_hss_.*/gm) ?? []).map((row) =>
    row.replace("_hss_", "_gateway_").replace("HSS", "gateway"),
  );
  const rows = [page, ...ofGateway]
    .join("\n")
    .matchAll(/^\| `(stormbed_\w+)` \| (counter|gauge|histogram) \|([^|]*)\| (\S.*) \|$/gm);
  return new Map(
    [...rows].map(([, name, type, labels, meaning]) => [
      name!,
      { type: type!, labels: labels!.match(/\w+/g) ?? [], meaning: meaning! },
    ]),
  );
}
