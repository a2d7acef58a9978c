import { request } from "node:http";
import fc from "fast-check";
import { expect, test } from "vitest";
import { REQUEST_BYTES_MAX, requests } from "../../../../src/runtime/live/control/protocol.js";
import { calls, hostHere, planOf } from "../support.js";

const TOKEN = "a-token-for-this-test";
const JSON_TYPE = { "content-type": "application/json" };

function post(url: string, body: string | Uint8Array, headers: Record<string, string> = JSON_TYPE) {
  return new Promise<number>((resolve, reject) => {
    const options = { method: "POST", headers };
    request(url, options, (response) => resolve(response.resume().statusCode ?? 0))
      .on("error", reject)
      .end(body);
  });
}

async function startMme(token?: string) {
  const plan = await planOf(calls("1min", "faults: [{ at: 1s, restart: enb-1 }]"));
  return hostHere(plan, "mme-1", token);
}

test("with a token, control needs it, and metrics and probes do not", async () => {
  const { url } = await startMme(TOKEN);
  const as = (authorization: string) =>
    post(`${url}/control/status`, "{}", { ...JSON_TYPE, authorization });
  expect(await post(`${url}/control/status`, "{}")).toBe(401);
  expect(await as(`Bearer ${TOKEN}x`)).toBe(401);
  expect(await as(`Bearer ${TOKEN}`)).toBe(200);

  const metrics = await fetch(`${url}/metrics`);
  expect(metrics.headers.get("content-type")).toBe("text/plain; version=0.0.4; charset=utf-8");
  expect(await metrics.text()).toContain('stormbed_node_resident_bytes{node="mme-1"}');
  expect((await fetch(`${url}/healthz`)).status).toBe(200);
  expect(await (await fetch(`${url}/readyz`)).text()).toBe("waiting for a conductor\n");
});

test("no request that a web page can make controls a node", async () => {
  const status = `${(await startMme()).url}/control/status`;
  expect(await post(status, "{}")).toBe(200);
  expect(await post(status, "{}", { "content-type": "text/plain" })).toBe(415);
  expect(await post(status, "{}", { ...JSON_TYPE, origin: "null" })).toBe(403);
  expect(await post(status, "{}", { ...JSON_TYPE, host: "127.0.0.1.page.test" })).toBe(403);
  expect((await fetch(status)).status).toBe(405);
  expect((await fetch(status, { method: "OPTIONS" })).status).toBe(405);
});

test("a body over the limit is refused", async () => {
  const { url } = await startMme();
  expect(await post(`${url}/control/status`, "{}".padEnd(REQUEST_BYTES_MAX))).toBe(200);
  expect(await post(`${url}/control/status`, "{}".padEnd(REQUEST_BYTES_MAX + 1))).toBe(413);
});

test("random control requests are answered or refused, and never harm the node", async () => {
  const { url, halts, log } = await startMme();
  const cursor = { boot: "b", sample: 0, series: 0 };
  const valid = {
    status: {},
    join: { run: "r", restarts: 0 },
    connect: {
      run: "r",
      peers: [["enb-1", { host: "127.0.0.1", port: Number(new URL(url).port) }]],
    },
    arm: { run: "r" },
    clock: { run: "r", originMs: performance.now() },
    collect: { run: "r", cursor, fresh: true },
    halt: { run: "r", cursor, fault: 0 },
    stop: { run: "r", cursor },
  } satisfies Record<keyof typeof requests, object>;
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.double(), fc.maxSafeInteger());
  const call = fc.constantFrom(...Object.entries(valid)).chain(([route, body]) => {
    const key = fc.constantFrom(...Object.keys(body), "__proto__");
    const changed = fc.tuple(key, value).map(([name, to]) => ({ ...body, [name]: to }));
    const json = fc.oneof(fc.constant(body), changed, changed, value).map((v) => JSON.stringify(v));
    const path = fc.oneof({ arbitrary: fc.constant(route), weight: 9 }, fc.constant("constructor"));
    return fc.tuple(path, fc.oneof({ arbitrary: json, weight: 6 }, fc.uint8Array()));
  });

  const statuses = new Set<number>();
  for (const [route, body] of fc.sample(call, { seed: 1, numRuns: 1_000 })) {
    statuses.add(await post(`${url}/control/${route}`, body));
  }
  expect([...statuses].sort()).toEqual([200, 400, 404, 409]);
  expect([halts.die, halts.block, log.warn].flatMap(({ mock }) => mock.calls)).toEqual([]);
  expect((await fetch(`${url}/healthz`)).status).toBe(200);
});
