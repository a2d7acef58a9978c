import { once } from "node:events";
import { type IncomingMessage, request, type RequestOptions } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, it, onTestFinished } from "vitest";
import { mmeMetrics } from "../../../src/nodes/metrics.js";
import { type LiveView, openLiveView } from "../../../src/run/ui/live-view.js";
import { VIEWERS_MAX } from "../../../src/run/ui/page-server.js";
import { chartsIn, columnOf, record, SMALL_STORM } from "../../results/report/fixtures.js";
import { plansOf } from "../../support/simulate.js";

const OPTIONS = { scenario: { name: "watched", seed: 1 }, runtime: "virtual" } as const;

async function open(): Promise<LiveView> {
  const view = await openLiveView(OPTIONS);
  onTestFinished(() => view.close());
  return view;
}

async function ask(url: string, options: RequestOptions = {}): Promise<IncomingMessage> {
  const [response] = await once(request(url, { agent: false, ...options }).end(), "response");
  return response as IncomingMessage;
}

async function startVariant(view: LiveView) {
  const [plan] = await plansOf(SMALL_STORM, { set: ["sampleEvery=500ms"] });
  const recording = record(plan!, 2, (instruments) => () => {
    instruments.counter(mmeMetrics.received).add(5);
  });
  view.watch(plan!, recording);
  return { plan: plan!, recording };
}

describe("the live view", () => {
  it("shows a running variant as far as every node has reported", async () => {
    const view = await open();
    const { recording } = await startVariant(view);
    recording.add({ node: "mme-1", boot: "1", atMs: 1_500, readings: [] });
    const html = await text(await ask(view.url));
    expect(html).toContain("Running plain (1 s of 3s)");
    expect(chartsIn(html).get("Load against capacity")?.panels[0]?.x).toEqual([0.5, 1]);
  });

  it("hands a viewer the verdict before it closes", async () => {
    const view = await open();
    const { plan, recording } = await startVariant(view);
    const events = text(await ask(`${view.url}updates`));
    const column = columnOf(plan, recording);
    view.finish(column.view, column.result);
    await view.close();
    expect(await events).toMatch(/Running plain.*The threshold held.*event: end\ndata: \n\n$/s);
    await expect(ask(view.url)).rejects.toThrow("ECONNREFUSED");
  });

  it("tells a viewer when the run broke off", async () => {
    const view = await open();
    await startVariant(view);
    const events = text(await ask(`${view.url}updates`));
    await view.close();
    expect(await events).toContain("The run broke off");
  });

  it("answers only reads of its own pages, under a loopback name", async () => {
    const { url } = await open();
    const status = async (path: string, options?: RequestOptions) =>
      (await ask(url + path, options)).resume().statusCode;
    expect(new URL(url).hostname).toBe("127.0.0.1");
    expect(await status("", { headers: { host: "localhost:8080" } })).toBe(200);
    expect(await status("", { headers: { host: "localhost.example" } })).toBe(403);
    expect(await status("updates", { headers: { host: "other.example" } })).toBe(403);
    expect(await status("", { method: "POST" })).toBe(405);
    expect(await status("summary.json")).toBe(404);
  });

  it("bounds its viewers", async () => {
    const { url } = await open();
    const statuses = [];
    for (let viewer = 0; viewer <= VIEWERS_MAX; viewer++) {
      statuses.push((await ask(`${url}updates`)).resume().statusCode);
    }
    expect(statuses).toEqual([...Array(VIEWERS_MAX).fill(200), 503]);
  });

  it("refuses a port that is taken", async () => {
    const port = Number(new URL((await open()).url).port);
    await expect(openLiveView({ ...OPTIONS, port })).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining(`port ${port} is in use`),
    });
  });
});
