import * as common from "@grafana/grafana-foundation-sdk/common";
import * as dashboard from "@grafana/grafana-foundation-sdk/dashboard";
import { DataqueryBuilder } from "@grafana/grafana-foundation-sdk/prometheus";
import * as stat from "@grafana/grafana-foundation-sdk/stat";
import * as timeseries from "@grafana/grafana-foundation-sdk/timeseries";
import type { VariantPlan } from "../../scenario/plan.js";
import { admme } from "./admme.js";
import { controls } from "./controls.js";
import { home } from "./home.js";
import type { DashboardLayout, Panel, Query, Variable } from "./layout.js";
import { nodes } from "./nodes.js";
import { legendOf, seriesStyles } from "./series-styles.js";

export const DATASOURCE = { type: "prometheus", uid: "prometheus" };
const TAG = "stormbed";
const GRID_COLUMNS = 24;

function targetOf(query: Query, index: number): DataqueryBuilder {
  return new DataqueryBuilder()
    .datasource(DATASOURCE)
    .refId(String.fromCharCode("A".charCodeAt(0) + index))
    .expr(query.expression)
    .legendFormat(legendOf(query));
}

function statOf({ queries }: Panel): stat.PanelBuilder {
  return new stat.PanelBuilder()
    .height(4)
    .targets(queries.map((query, index) => targetOf(query, index).instant()))
    .graphMode(common.BigValueGraphMode.None)
    .textMode(common.BigValueTextMode.ValueAndName)
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(["lastNotNull"]));
}

function chartOf({ queries, max }: Panel): timeseries.PanelBuilder {
  const chart = new timeseries.PanelBuilder()
    .height(8)
    .targets(queries.map((query, index) => targetOf(query, index).range()))
    .min(0)
    .lineWidth(2)
    .showPoints(common.VisibilityMode.Never)
    .legend(new common.VizLegendOptionsBuilder().showLegend(true))
    .tooltip(
      new common.VizTooltipOptionsBuilder()
        .mode(common.TooltipDisplayMode.Multi)
        .sort(common.SortOrder.Descending),
    );
  return max === undefined ? chart : chart.max(max);
}

function panelOf(panel: Panel, variants: readonly VariantPlan[]) {
  const built = panel.stat === true ? statOf(panel) : chartOf(panel);
  built.title(panel.title).description(panel.description).unit(panel.unit).datasource(DATASOURCE);
  built.colorScheme(
    new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.PaletteClassic),
  );
  if (panel.repeat !== undefined) built.repeat(panel.repeat).repeatDirection("h").maxPerRow(3);
  return built.overrides(seriesStyles(panel, variants));
}

function variableOf({ label, from }: Variable): dashboard.QueryVariableBuilder {
  return new dashboard.QueryVariableBuilder(label)
    .datasource(DATASOURCE)
    .query(`label_values(${from}, ${label})`)
    .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
    .sort(dashboard.VariableSort.NaturalAsc)
    .multi(true)
    .includeAll(true)
    .current({ text: "All", value: "$__all" });
}

/* eslint-disable @typescript-eslint/no-deprecated -- file provisioning reads the first dashboard schema */
function dashboardOf(
  layout: DashboardLayout,
  variants: readonly VariantPlan[],
): dashboard.Dashboard {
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
    .variables(layout.variables.map(variableOf))
    .link(
      new dashboard.DashboardLinkBuilder("Dashboards")
        .type(dashboard.DashboardLinkType.Dashboards)
        .tags([TAG])
        .keepTime(true),
    );
  let id = 1;
  for (const { title, lines } of layout.sections) {
    built.withRow(new dashboard.RowBuilder(title).id(id++));
    for (const line of lines) {
      for (const panel of line) {
        built.withPanel(
          panelOf(panel, variants)
            .id(id++)
            .span(GRID_COLUMNS / line.length),
        );
      }
    }
  }
  return built.build();
}

/** The dashboards by file name. They fit any scenario; `variants` get fixed colours. */
export function dashboardFiles(variants: readonly VariantPlan[]): Map<string, string> {
  return new Map(
    [home, controls, nodes, admme].map((layout) => [
      `${layout.id}.json`,
      `${JSON.stringify(dashboardOf(layout, variants), null, 2)}\n`,
    ]),
  );
}
