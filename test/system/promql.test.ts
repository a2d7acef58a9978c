import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { perSecondFromBirth, total } from "../../src/deploy/grafana/promql.js";
import { temporaryFolder } from "../support/cli.js";

const COUNTER = { name: "stormbed_things_total" };
const LABELS = '{scenario="s", variant="v", instance="i"}';
const VARIABLES: Record<string, string> = {
  __range: "6s",
  __rate_interval: "4s",
  __interval_ms: "1000",
};

/** Has promtool work the query out at 10 s. Each series has a sample a second; `_` is none. */
function expectValue(query: string, value: number, counter: string, node = "1x10"): void {
  const expr = query.replace(/\$(\w+)/g, (_, name: string) => VARIABLES[name] ?? ".*");
  const input_series = [
    { series: COUNTER.name + LABELS, values: counter },
    { series: `stormbed_node_resident_bytes${LABELS}`, values: node },
  ];
  const check = { expr, eval_time: "10s", exp_samples: [{ labels: '{variant="v"}', value }] };
  const tests = [{ interval: "1s", input_series, promql_expr_test: [check] }];
  const json = JSON.stringify({ evaluation_interval: "1s", tests });
  const file = join(temporaryFolder({ "test.json": json }), "test.json");
  const { status, stdout, stderr } = spawnSync("promtool", ["test", "rules", file]);
  expect(status, `${stdout}${stderr}`).toBe(0);
}

test.each([
  ["began before the time shown", 60, "0+10x10"],
  ["was first scraped after the storm", 500, "_x7 500 500 500 500"],
  ["ended within the time shown", 30, "0+10x7 stale"],
  ["missed the scrape at the start of the time shown", 70, "0 10 20 30 stale 50+10x5"],
  ["is a new node's, on the port of one that has ended", 40, "900 900 stale _x3 0 10 20 30 40"],
])("a total is exact for a counter that %s", (_, value, counter) => {
  expectValue(total(COUNTER), value, counter);
});

test("a total adds up both lives of a node that restarted", () => {
  expectValue(`round(${total(COUNTER)}, 20)`, 300, "0 0 0 0 0 0 200 200 0 100 100");
});

test("a rate shows a burst with which its series was born", () => {
  expectValue(perSecondFromBirth(COUNTER), 100, "_x9 400 400");
});

test("a rate shows no burst where Prometheus has only just found the node", () => {
  expectValue(perSecondFromBirth(COUNTER), 0, "_x9 400 400", "_x9 1 1");
});
