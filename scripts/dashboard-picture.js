// Makes docs/images/dashboard.png: the top of the home dashboard, drawn from a Prometheus that has
// watched the demo for two minutes. docs/deployment.md says what STORMBED_DRAW_DASHBOARD must do.
//
//   node scripts/dashboard-picture.js [PROMETHEUS_URL] [END_TIME_MS]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const PICTURE = "docs/images/dashboard.png";
const WIDTH_PX = 1366;
const HEIGHT_PX_MIN = 600;
/** Three storms. */
const SHOWN_MS = 120_000;
const FIRST_PANEL_LEFT_OUT = "wait in each queue";

const [prometheus = "http://127.0.0.1:9090", toMs = Date.now()] = process.argv.slice(2);
const command = process.env.STORMBED_DRAW_DASHBOARD;
if (command === undefined) throw new Error("set STORMBED_DRAW_DASHBOARD to the drawing command");

const home = JSON.parse(readFileSync("grafana/dashboards/home.json", "utf8"));
const count = home.panels.findIndex(({ title }) => title.includes(FIRST_PANEL_LEFT_OUT));
const folder = mkdtempSync(join(tmpdir(), "stormbed-"));
const [top, drawn] = [join(folder, "top.json"), join(folder, "top.png")];
try {
  writeFileSync(top, JSON.stringify({ ...home, panels: home.panels.slice(0, count) }));
  const time = [`--from=${Number(toMs) - SHOWN_MS}`, `--to=${toMs}`];
  const flags = [`--prometheus=${prometheus}`, ...time, `--width=${WIDTH_PX}`, `--out=${drawn}`];
  const said = execFileSync(command, [top, ...flags], { encoding: "utf8" });
  if (said !== `wrote ${drawn}\n`) throw new Error(said);
  const png = readFileSync(drawn);
  // A PNG gives its height at byte 20.
  if (png.readUInt32BE(20) < HEIGHT_PX_MIN) throw new Error("the picture is cut short; try again");
  writeFileSync(PICTURE, png);
} finally {
  rmSync(folder, { recursive: true });
}
