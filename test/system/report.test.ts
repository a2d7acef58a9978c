import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { writePage } from "../../src/results/report/write-page.js";
import { HOSTILE, SMALL_STORM } from "../results/report/fixtures.js";
import { runCli, startCli, temporaryFolder } from "../support/cli.js";

const WIDTHS = { laptop: 1366, phone: 360 };
const LONG_NAME = "w".repeat(63);

/** Names a label and a help text with markup, which a scenario's own names cannot hold. */
const OWN_SCHEME = `
  export default {
    name: "own",
    mme(mme) {
      const text = ${JSON.stringify(HOSTILE)};
      const metric = { name: "stormbed_own_level", help: text };
      for (const kind of [text, "calm"]) mme.instruments.gauge(metric, () => kind.length, { kind });
      return {};
    },
  };
`;

let browser: Browser;

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
});
afterAll(() => browser.close());

/** The test fails if the page logs an error or asks for anything but itself and its updates. */
async function open(url: string): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: WIDTHS.laptop, height: 800 } });
  const problems: string[] = [];
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("console", (message) => problems.push(message.text()));
  page.on("request", (request) => {
    const asked = request.url();
    if (![url, `${url}updates`].includes(asked) && !asked.startsWith("data:")) problems.push(asked);
  });
  onTestFinished(async () => {
    await page.close();
    expect(problems).toEqual([]);
  });
  await page.goto(url);
  return page;
}

const openFile = (file: string) => open(pathToFileURL(file).href);

async function reportOf(scenario: string, ...flags: string[]): Promise<string> {
  const cwd = temporaryFolder({ "storm.yaml": scenario, "own.mjs": OWN_SCHEME });
  const { stderr } = await runCli(["run", "storm.yaml", "--virtual", "--out", "a", ...flags], {
    cwd,
  });
  expect(stderr).not.toContain("error");
  return join(cwd, "a", "report.html");
}

/** The titles of the charts in which no canvas has a coloured pixel. Axes are grey. */
function blankCharts(page: Page): Promise<unknown[]> {
  return page.$$eval("figure.chart", (figures) => {
    const hasColour = (canvas: HTMLCanvasElement) => {
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d")!;
      copy.drawImage(canvas, 0, 0);
      const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
      return data.some((red, at) => at % 4 === 0 && Math.abs(red - data[at + 2]!) > 30);
    };
    return figures
      .filter((figure) => ![...figure.querySelectorAll("canvas")].some(hasColour))
      .map((figure) => figure.querySelector("h3")?.textContent);
  });
}

async function expectReadable(page: Page, chartsMin: number): Promise<void> {
  expect(await page.locator("figure.chart").count()).toBeGreaterThanOrEqual(chartsMin);
  for (const width of Object.values(WIDTHS)) {
    await page.setViewportSize({ width, height: 800 });
    await page.waitForFunction(() =>
      [...document.querySelectorAll(".plot")].every(
        (plot) =>
          plot.clientWidth >= 260 && plot.querySelector("canvas")?.clientWidth === plot.clientWidth,
      ),
    );
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
      width,
    );
    expect(await blankCharts(page)).toEqual([]);
  }
}

describe("a run's report", () => {
  it("is readable with long names, a fault, a ladder and a user's scheme", async () => {
    const scenario = `${SMALL_STORM.replace(/small-storm|phones/g, LONG_NAME)}
    ${LONG_NAME}: { schemes: { ./own.mjs: {} } }
  faults: [{ at: 2s, restart: mme-1, down: 300ms }]`;
    const page = await openFile(await reportOf(scenario, "--trace", "001010000000101"));
    await expectReadable(page, 8);
    expect(await page.locator(".verdict").innerText()).toContain("thresholds failed");
    expect(await page.locator("svg.ladder").count()).toBe(3);
    const own = page.locator("section", { hasText: "Scheme own" }).locator("figure");
    await own.locator(".u-over").hover();
    for (const part of ["figcaption", ".legend", ".readout"]) {
      expect(await own.locator(part).textContent()).toContain(HOSTILE);
    }
    expect(await page.locator("img").count()).toBe(0);
  });

  it("shares the cursor and the zoom, and hides a curve on a click", async () => {
    const page = await openFile(await reportOf(SMALL_STORM));
    const load = page.locator("figure", { hasText: "Load against capacity" });
    const plot = load.locator(".u-over").first();
    const timesAt = async (x: number) => {
      await plot.hover({ position: { x, y: 60 } });
      const times = await page
        .locator(".readout div:first-child span:last-child")
        .allTextContents();
      expect(times).toHaveLength(await page.locator(".plot").count());
      return [...new Set(times)].map(Number);
    };
    const [early, later] = [await timesAt(100), await timesAt(200)];
    expect([early.length, later.length]).toEqual([1, 1]);

    await plot.dragTo(plot, {
      sourcePosition: { x: 100, y: 60 },
      targetPosition: { x: 200, y: 60 },
      steps: 4,
    });
    const [zoomed, ...others] = await timesAt(200);
    expect(others).toEqual([]);
    expect(zoomed).toBeGreaterThan(early[0]!);
    expect(zoomed).toBeLessThan(later[0]!);
    await plot.dblclick();
    expect(await timesAt(200)).toEqual(later);

    expect(await load.locator(".readout").first().textContent()).toContain("received");
    await load.getByRole("button", { name: "received" }).click();
    await plot.hover();
    expect(await load.locator(".readout").first().textContent()).not.toContain("received");
  });

  it("shows a day in a site tree of 148 cells in under 5 MB", async () => {
    const file = await reportOf(`
      duration: 24h
      mme: { t3412: 24h }
      network: { cells: 148, trackingAreas: 4, sites: {} }
      devices:
        meters: { count: 148, traffic: [{ do: service-request, shape: periodic, period: 6h }] }
    `);
    expect(statSync(file).size).toBeLessThan(5e6);
    const page = await openFile(file);
    await expectReadable(page, 5);
    expect(await page.locator('svg[aria-label="The site tree"] circle title').count()).toBe(153);
  });
});

it("draws the curves of a study, with intervals, logarithms and categories", async () => {
  const file = join(temporaryFolder(), "report.html");
  const ours = { label: "ours", y: [1, 30, 900], low: [0.5, 20, 700], high: [2, 40, 1_100] };
  const paper = { label: "paper", x: [20, 500], y: [4, 200], colourKey: "ours" };
  const y = { label: "Delay (ms)", log: true };
  const charts = [
    {
      title: "Against a number",
      x: { label: "Devices", log: true },
      y,
      panels: [{ x: [10, 100, 1_000], series: [ours, { ...paper, style: "points" as const }] }],
    },
    {
      title: "Against names",
      x: { label: HOSTILE, categories: ["a", HOSTILE, LONG_NAME] },
      y,
      panels: [{ x: [0, 1, 2], series: [{ ...ours, style: "marked" as const }] }],
    },
  ];
  await writePage(file, { title: HOSTILE, sections: [{ title: HOSTILE, charts }] });
  const page = await openFile(file);
  await expectReadable(page, 2);
  expect(await page.locator("h1").textContent()).toBe(HOSTILE);
});

it("follows a live run with --ui, and keeps its verdict when the run is over", async () => {
  const cwd = temporaryFolder({ "storm.yaml": SMALL_STORM });
  const cli = startCli(["run", "storm.yaml", "--ui"], { cwd });
  const [url] = await cli.waitForStderr(/http:\/\/127\.0\.0\.1:\d+\//);
  const page = await open(url);
  await page.getByText("Running plain").waitFor();
  await page.locator("canvas").first().waitFor();
  expect((await cli.ended).code).toBe(99);
  await page.getByText("1 of 2 thresholds failed").waitFor();
  expect(await page.locator(".disconnected").isVisible()).toBe(false);
  await expectReadable(page, 8);
});
