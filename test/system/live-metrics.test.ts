import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { calls, startLive, untilRunTime, urlsIn } from "../runtime/live/support.js";

test("promtool accepts the metrics of every kind of node, whatever a group is called", async () => {
  const { path } = await startLive(`
duration: 1min
mme: { count: 2, queue: unlimited }
hss: { capacity: 1000/s, queue: 300 }
schemes: { overload-start: {} }
devices:
  Zähler 007:
    count: 500
    traffic:
      - { do: attach, shape: uniform, over: 500ms }
      - { do: trigger, shape: constant, rate: 20/s }
`);
  await untilRunTime(() => urlsIn(path)["swarm-1"], 2);
  const urls = urlsIn(path);
  expect(Object.keys(urls)).toEqual(
    expect.arrayContaining(["enb-1", "mme-2", "hss-1", "app-server-1"]),
  );
  for (const [node, url] of Object.entries(urls)) {
    const input = await (await fetch(`${url}/metrics`)).text();
    expect(input).toContain(`variant="default",node="${node}",role=`);
    if (node === "swarm-1") expect(input).toContain('group="Zähler 007"');
    if (node === "mme-1") expect(input).toMatch(/^stormbed_mme_queue_limit\{.*\} 0$/m);
    if (node === "hss-1") expect(input).toMatch(/^stormbed_hss_queue_limit\{.*\} 300$/m);
    const { status, stderr } = spawnSync("promtool", ["check", "metrics"], {
      input,
      encoding: "utf8",
    });
    expect({ node, status, stderr }).toEqual({ node, status: 0, stderr: "" });
  }
});

test("a node outlives its run until Prometheus has read its last counts", async () => {
  const { path, outcome } = await startLive(calls("4s"));
  await untilRunTime(() => urlsIn(path)["swarm-1"], 0);
  const url = `${urlsIn(path)["swarm-1"]}/metrics`;
  const headers = { "X-Prometheus-Scrape-Timeout-Seconds": "1" };
  const scrape = () => fetch(url, { headers }).then((response) => response.text());
  let last = "";
  for (let text; (text = await scrape().catch(() => undefined)); await sleep(900)) last = text;
  const [, succeeded] = /^stormbed_requests_succeeded_total\{.*\} (\d+)$/m.exec(last)!;
  expect(Number(succeeded)).toBe((await outcome).result.groups.phones.succeeded);
});
