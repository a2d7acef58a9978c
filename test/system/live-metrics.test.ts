import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { startLive, untilRunTime, urlsIn } from "../runtime/live/support.js";

test("promtool accepts the metrics of every kind of node, whatever a group is called", async () => {
  const { path } = await startLive(`
duration: 1min
mme: { count: 2 }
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
  expect(Object.keys(urls)).toEqual(expect.arrayContaining(["enb-1", "mme-2", "app-server-1"]));
  for (const [node, url] of Object.entries(urls)) {
    const input = await (await fetch(`${url}/metrics`)).text();
    expect(input).toContain(`variant="default",node="${node}",role=`);
    if (node === "swarm-1") expect(input).toContain('group="Zähler 007"');
    const { status, stderr } = spawnSync("promtool", ["check", "metrics"], {
      input,
      encoding: "utf8",
    });
    expect({ node, status, stderr }).toEqual({ node, status: 0, stderr: "" });
  }
});
