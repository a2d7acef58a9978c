import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { chartsOf, queriesOf, readDashboards } from "./dashboard-model.js";

const datasource = parse(readFileSync("grafana/datasources/prometheus.yml", "utf8")).datasources[0];

describe.each(readDashboards())("%s", (_, dashboard) => {
  test("its panels fit the grid, and none covers another", () => {
    const cells = dashboard.panels.flatMap(({ gridPos: { x, y, w, h } }) => {
      expect(x + w).toBeLessThanOrEqual(24);
      return Array.from({ length: w * h }, (_, at) => `${x + (at % w)},${y + Math.floor(at / w)}`);
    });
    expect(new Set(cells).size).toBe(cells.length);
    expect(new Set(dashboard.panels.map(({ id }) => id)).size).toBe(dashboard.panels.length);
  });

  test("every panel has a unit, one line of description and all variants in it", () => {
    for (const { title, description, fieldConfig, targets, ...panel } of chartsOf(dashboard)) {
      expect(description, title).toMatch(/^.{15,100}$/);
      expect(fieldConfig?.defaults.unit, title).toBeTruthy();
      expect(panel.datasource?.uid).toBe(datasource.uid);
      expect(new Set(targets?.map(({ refId }) => refId)).size).toBe(targets?.length);
      for (const target of targets ?? []) {
        expect(target.datasource.uid).toBe(datasource.uid);
        expect(target.legendFormat).toMatch(/^\{\{variant\}\}/);
      }
    }
  });

  test("it defines every variable that it uses", () => {
    const defined = dashboard.templating.list.map(({ name }) => name);
    const used = queriesOf(dashboard).flatMap(({ expr }) => expr.match(/(?<=\$)[a-z]\w*/g) ?? []);
    const repeated = chartsOf(dashboard).flatMap(({ repeat }) => repeat ?? []);
    expect(new Set([...used, ...repeated])).toEqual(new Set(defined));
  });
});

test("Grafana is told how often Prometheus scrapes, and where its home dashboard is", () => {
  const { global } = parse(readFileSync("deploy/prometheus.yml", "utf8"));
  expect([global.scrape_interval, datasource.jsonData.timeInterval]).toEqual(["1s", "1s"]);
  const { grafana } = parse(readFileSync("docker-compose.yml", "utf8")).services;
  const home: string = grafana.environment.GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH;
  const [from, to] = grafana.volumes
    .map((volume: string) => volume.split(":"))
    .find(([, target]: string[]) => home.startsWith(`${target}/`));
  expect(JSON.parse(readFileSync(home.replace(to, from), "utf8")).uid).toBe("stormbed-home");
});

test("a variant has one colour in every panel, and its limits are dashed", () => {
  const overrides = chartsOf(new Map(readDashboards()).get("home.json")!).flatMap(
    ({ fieldConfig }) => fieldConfig?.overrides ?? [],
  );
  const stylesOf = (...legends: string[]) =>
    legends.map((legend) => [
      ...new Set(
        overrides
          .filter(({ matcher }) => matcher.options.names.includes(legend))
          .flatMap(({ properties }) =>
            properties.map(({ value }) => value.fixedColor ?? value.fill),
          ),
      ),
    ]);
  const [plain, aimd] = stylesOf("plain", "aimd").map((styles) => styles.join());
  expect(plain).not.toBe(aimd);
  expect(stylesOf("aimd: cell 2", "plain: phones", "plain: capacity")).toEqual([
    [aimd],
    [plain],
    [plain, "dash"],
  ]);
});
