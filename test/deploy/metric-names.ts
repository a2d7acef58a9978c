import { readdirSync, readFileSync } from "node:fs";

/** Every metric that `src/` defines outside the dashboards, which only read them. */
export function metricsInCode(): Set<string> {
  const names = new Set<string>();
  for (const file of readdirSync("src", { recursive: true, encoding: "utf8" })) {
    if (!file.endsWith(".ts") || /^(deploy|protocol)\b/.test(file)) continue;
    const code = readFileSync(`src/${file}`, "utf8");
    for (const [, name] of code.matchAll(/"(stormbed_\w*[a-z0-9])"/g)) names.add(name!);
    // A file may spell a prefix once, in a helper that it calls `metric`.
    const prefix = /`(stormbed_\w*)\$\{/.exec(code)?.[1];
    if (prefix === undefined) continue;
    for (const [, name] of code.matchAll(/\bmetric\(\s*"(\w+)"/g)) names.add(prefix + name);
  }
  return names;
}

export interface DocumentedMetric {
  type: string;
  labels: string[];
}

/** The rows of the tables in docs/metrics.md. */
export function metricsInDocs(): Map<string, DocumentedMetric> {
  const rows = readFileSync("docs/metrics.md", "utf8").matchAll(
    /^\| `(stormbed_\w+)` \| (counter|gauge|histogram) \|([^|]*)\| \S.*\|$/gm,
  );
  return new Map(
    [...rows].map(([, name, type, labels]) => [
      name!,
      { type: type!, labels: [...labels!.matchAll(/`(\w+)`/g)].map((match) => match[1]!) },
    ]),
  );
}
