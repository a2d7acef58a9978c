import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { AXIS_SERIES } from "../../src/deploy/grafana/panels.js";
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

  test("every panel has a unit, one line of description and a copy for each variant", () => {
    for (const { title, description, fieldConfig, targets, ...panel } of chartsOf(dashboard)) {
      expect(title.replace("${variant}: ", "").length, title).toBeLessThanOrEqual(32);
      expect(description, title).toMatch(/^.{15,100}$/);
      expect(fieldConfig?.defaults.unit, title).toBeTruthy();
      expect([panel.repeat, title.split(":")[0]]).toEqual(["variant", "${variant}"]);
      expect(panel.datasource?.uid).toBe(datasource.uid);
      expect(new Set(targets?.map(({ refId }) => refId)).size).toBe(targets?.length);
      for (const target of targets ?? []) {
        expect(target.datasource.uid).toBe(datasource.uid);
        const ofOneVariant = target.expr.includes('variant=~"$variant"');
        expect(ofOneVariant, title).toBe(target.legendFormat !== AXIS_SERIES);
      }
    }
  });

  test("a style is only given to a name that a series has", () => {
    for (const { title, fieldConfig, targets = [] } of chartsOf(dashboard)) {
      const styled = fieldConfig?.overrides.flatMap(({ matcher }) => matcher.options.names);
      const plain = targets.map((one) => one.legendFormat).filter((name) => !name.includes("{{"));
      expect(plain, title).toEqual(expect.arrayContaining(styled ?? []));
    }
  });

  test("a value stands under its own name, no link is hidden, and All means all", () => {
    for (const { type, options } of chartsOf(dashboard)) {
      if (type === "stat") expect(options?.wideLayout).toBe(false);
    }
    expect(dashboard.links.map(({ placement }) => placement)).toEqual([undefined]);
    for (const { allValue } of dashboard.templating.list) expect(allValue).toBe(".*");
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
  expect(datasource.jsonData.cacheLevel).toBe("None");
  const { services } = parse(readFileSync("docker-compose.yml", "utf8"));
  const home: string = services.grafana.environment.GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH;
  const [volume, to] = services.grafana.volumes
    .map((mount: string) => mount.split(":"))
    .find(([, target]: string[]) => home.startsWith(`${target}/`));
  const { source } = services["monitoring-files"].volumes.find(
    ({ target }: { target?: string }) => target === `/from/${volume}`,
  );
  expect(JSON.parse(readFileSync(home.replace(to, source), "utf8")).uid).toBe("stormbed-home");
});

test("the released dashboards keep their uids", () => {
  expect(readDashboards().map(([, { uid }]) => uid)).toEqual(
    expect.arrayContaining(["home", "controls", "nodes", "admme"].map((id) => `stormbed-${id}`)),
  );
});
