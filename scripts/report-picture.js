// Makes docs/images/report.png from a run's report: node scripts/report-picture.js RUN_DIR
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const WIDTH = 1200;
const FIRST_CHART_LEFT_OUT = "Wait in the queue";

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
});
const page = await browser.newPage({ viewport: { width: WIDTH, height: 800 } });
await page.goto(pathToFileURL(resolve(process.argv[2] ?? ".", "report.html")).href);
const { y: height } = await page.locator("figure", { hasText: FIRST_CHART_LEFT_OUT }).boundingBox();
await page.screenshot({
  path: "docs/images/report.png",
  fullPage: true,
  clip: { x: 0, y: 0, width: WIDTH, height },
});
await browser.close();
