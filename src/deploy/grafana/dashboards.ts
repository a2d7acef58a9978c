import * as dashboard from "@grafana/grafana-foundation-sdk/dashboard";
import { admme } from "./admme.js";
import { gateway, hss } from "./back-ends.js";
import { controls } from "./controls.js";
import { externalMme } from "./external-mme.js";
import { home } from "./home.js";
import type { DashboardLayout } from "./layout.js";
import { nodes } from "./nodes.js";
import { DATASOURCE, panelOf } from "./panels.js";
import { IN_SCENARIO, series } from "./promql.js";
import { shield } from "./shield.js";

const LAYOUTS = [home, externalMme, shield, hss, gateway, controls, admme, nodes];
const TAG = "stormbed";

/** A drop-down list of the values that a label has in the time shown, with all chosen at first. */
function variableOf(label: string, selector: string): dashboard.QueryVariableBuilder {
  // `label_values` would also give those of the last hours, and each would get an empty column.
  const values = `count by (${label}) (last_over_time(${selector}[$__range]))`;
  return (
    new dashboard.QueryVariableBuilder(label)
      .datasource(DATASOURCE)
      .query(`query_result(${values})`)
      .regex(`/${label}="(.*)"/`)
      .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
      .sort(dashboard.VariableSort.NaturalAsc)
      .multi(true)
      .includeAll(true)
      // Otherwise "All" stands for the values that were last listed, and hides a new one.
      .allValue(".*")
      .current({ text: "All", value: "$__all" })
  );
}

function variablesOf({ needs, filter }: DashboardLayout): dashboard.QueryVariableBuilder[] {
  return [
    variableOf("scenario", needs.name),
    variableOf("variant", `${needs.name}{${IN_SCENARIO}}`),
    ...(filter ? [variableOf(filter.label, series(filter.of))] : []),
  ];
}

function linksToOthers(): dashboard.DashboardLink {
  const link = new dashboard.DashboardLinkBuilder("Dashboards")
    .type(dashboard.DashboardLinkType.Dashboards)
    .tags([TAG])
    .keepTime(true)
    .build();
  // The SDK's default hides the links in a menu.
  return { ...link, placement: undefined };
}

/* eslint-disable @typescript-eslint/no-deprecated -- file provisioning reads the first dashboard schema */
function dashboardOf(layout: DashboardLayout): dashboard.Dashboard {
  const built = new dashboard.DashboardBuilder(layout.title)
    /* eslint-enable @typescript-eslint/no-deprecated */
    .uid(`stormbed-${layout.id}`)
    .description(layout.description)
    .tags([TAG])
    .refresh("1s")
    .time({ from: "now-3m", to: "now" })
    .timepicker(new dashboard.TimePickerBuilder().refreshIntervals(["1s", "5s", "30s", "1m"]))
    .tooltip(dashboard.DashboardCursorSync.Crosshair)
    .annotations([])
    .variables(variablesOf(layout))
    .link({ build: linksToOthers });
  let id = 1;
  for (const { title, panels } of layout.sections) {
    built.withRow(new dashboard.RowBuilder(title).id(id++));
    for (const panel of panels) {
      built.withPanel(
        panelOf(panel)
          .id(id++)
          .noValue(layout.whenEmpty ?? "Nothing in the time shown"),
      );
    }
  }
  return built.build();
}

/** The dashboards by file name. They fit any scenario. */
export function dashboardFiles(): Map<string, string> {
  return new Map(
    LAYOUTS.map((layout) => [
      `${layout.id}.json`,
      `${JSON.stringify(dashboardOf(layout), null, 2)}\n`,
    ]),
  );
}
