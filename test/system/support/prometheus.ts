import { expect } from "vitest";
import { queriesOf, readDashboards } from "../../deploy/dashboard-model.js";

const API = "http://127.0.0.1:9090/api/v1";

export interface Series {
  metric: Record<string, string>;
  value: [number, string];
  values: [number, string][];
}

export async function prometheus<Data>(path: string, query: Record<string, string> = {}) {
  const response = await fetch(`${API}/${path}?${new URLSearchParams(query)}`);
  const body = (await response.json()) as { data: Data; error?: string };
  if (!response.ok) throw new Error(`${JSON.stringify(query)}: ${body.error}`);
  return body.data;
}

async function seriesOf(query: string): Promise<Series[]> {
  return (await prometheus<{ result: Series[] }>("query", { query })).result;
}

/** NaN when the query has no result. */
export async function valueOf(query: string): Promise<number> {
  return Number((await seriesOf(query))[0]?.value[1]);
}

export function eventually<Value>(read: () => Promise<Value>, timeoutSeconds = 60) {
  return expect.poll(read, { timeout: timeoutSeconds * 1_000, interval: 500 });
}

/** The health of each target, by `variant/node`. */
export async function targets(): Promise<Record<string, string>> {
  const { activeTargets } = await prometheus<{
    activeTargets: { labels: Record<string, string>; health: string }[];
  }>("targets");
  return Object.fromEntries(
    activeTargets.map(({ labels, health }) => [`${labels.variant}/${labels.node}`, health]),
  );
}

/** What Grafana would draw of the last three minutes, with every variable's values chosen. */
async function drawn(expression: string, values: Map<string, string>): Promise<number[]> {
  const end = Date.now() / 1_000;
  const query = expression.replace(/\$(\w+)/g, (_, name: string) => values.get(name) ?? `$${name}`);
  const range = { query, start: String(end - 180), end: String(end), step: "1" };
  const { result } = await prometheus<{ result: Series[] }>("query_range", range);
  return result.flatMap((series) => series.values.map(([, value]) => Number(value)));
}

/** The dashboard's queries of which no point passes `accept`. */
export async function queriesWithout(file: string, accept: (value: number) => boolean) {
  const dashboard = new Map(readDashboards()).get(file)!;
  const values = new Map([
    ["__rate_interval", "4s"],
    ["__range", "180s"],
  ]);
  for (const { name, query } of dashboard.templating.list) {
    const [, from = "", label] = /^label_values\((.*), (\w+)\)$/.exec(query)!;
    const match = from.replace("$variant", values.get("variant") ?? "");
    const options = await prometheus<string[]>(`label/${label}/values`, { "match[]": match });
    values.set(name, `(${options.join("|")})`);
  }
  const failing: string[] = [];
  for (const { name, expr } of queriesOf(dashboard)) {
    if (!(await drawn(expr, values)).some(accept)) failing.push(name);
  }
  return failing;
}
