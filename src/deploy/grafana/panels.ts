import * as common from "@grafana/grafana-foundation-sdk/common";
import * as dashboard from "@grafana/grafana-foundation-sdk/dashboard";
import { DataqueryBuilder } from "@grafana/grafana-foundation-sdk/prometheus";
import * as stat from "@grafana/grafana-foundation-sdk/stat";
import * as timeseries from "@grafana/grafana-foundation-sdk/timeseries";
import type { Chart, Panel, Query, Series, Tile, Tiles, Tone } from "./layout.js";
import { inAllVariants, plus, union } from "./promql.js";

export const DATASOURCE = { type: "prometheus", uid: "prometheus" };
/** An unseen line at the highest value of any variant, which gives all columns one scale. */
export const AXIS_SERIES = "top of the axis";

const GRID_COLUMNS = 24;
const VARIANTS_PER_LINE_MAX = 4;
const AXIS_WIDTH_PX = 72;
/**
 * A percentile reads every bucket, and a busy Prometheus would take CPU from the nodes. So such a
 * chart has few points, and its axis reaches a fixed time in place of the other variants' highest.
 */
const PERCENTILES = { bottomSeconds: 0.001, topSecondsMin: 10, pointsMax: 90 };

/** Grafana's names, which suit its light and its dark theme. */
const COLOURS: Readonly<Record<Tone, string>> = {
  good: "green",
  warning: "orange",
  bad: "red",
  plain: "text",
  info: "blue",
  other: "purple",
};

type Property = dashboard.DynamicConfigValue;

const fixedColour = (fixedColor: string): Property => ({
  id: "color",
  value: { mode: "fixed", fixedColor },
});

const STYLES: Readonly<Record<NonNullable<Series["style"]>, Property[]>> = {
  area: [
    { id: "custom.stacking", value: { mode: "normal", group: "A" } },
    { id: "custom.fillOpacity", value: 65 },
    // With an edge, an area at zero would colour the top of the one below it.
    { id: "custom.lineWidth", value: 0 },
  ],
  limit: [
    fixedColour("#8E8E96"),
    { id: "custom.lineStyle", value: { fill: "dash", dash: [8, 6] } },
    { id: "custom.spanNulls", value: true },
  ],
};

const UNSEEN: Property[] = [
  fixedColour("transparent"),
  { id: "custom.lineWidth", value: 0 },
  { id: "custom.hideFrom", value: { legend: true, tooltip: true, viz: false } },
];

/** Tiles use range queries too, since only those give their series in a steady order. */
function targetOf({ expression, name }: Query, index: number): DataqueryBuilder {
  return new DataqueryBuilder()
    .datasource(DATASOURCE)
    .refId(String.fromCharCode("A".charCodeAt(0) + index))
    .expr(expression)
    .legendFormat(name)
    .range();
}

/** With `byNames`, since Grafana's JSON Schema wants a matcher's options as an object. */
function override(name: string, properties: Property[]) {
  const matcher = { id: "byNames", options: { mode: "include", names: [name] } };
  return properties.length > 0 ? [{ matcher, properties }] : [];
}

function colourMode(mode: dashboard.FieldColorModeId): dashboard.FieldColorBuilder {
  return new dashboard.FieldColorBuilder().mode(mode);
}

function thresholds(lowest: Tone, ...steps: [number, Tone][]): dashboard.ThresholdsConfigBuilder {
  return new dashboard.ThresholdsConfigBuilder()
    .mode(dashboard.ThresholdsMode.Absolute)
    .steps([
      { value: null, color: COLOURS[lowest] },
      ...steps.map(([value, tone]) => ({ value, color: COLOURS[tone] })),
    ]);
}

function tileStyle({ tone, toneFrom = 1, unit }: Tile): Property[] {
  return [
    ...(tone ? [{ id: "thresholds", value: thresholds("plain", [toneFrom, tone]).build() }] : []),
    ...(unit ? [{ id: "unit", value: unit }] : []),
  ];
}

function tilesOf({ tiles, grades }: Tiles): stat.PanelBuilder {
  const panel = new stat.PanelBuilder()
    .height(4)
    .targets(tiles.map(targetOf))
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(["lastNotNull"]))
    .graphMode(common.BigValueGraphMode.None)
    .textMode(common.BigValueTextMode.ValueAndName)
    .justifyMode(common.BigValueJustifyMode.Center)
    .orientation(common.VizOrientation.Vertical)
    // The wide layout puts a value beside the name of the next tile.
    .wideLayout(false)
    .colorScheme(colourMode(dashboard.FieldColorModeId.Thresholds))
    .overrides(tiles.flatMap((tile) => override(tile.name, tileStyle(tile))));
  if (grades === undefined) return panel.thresholds(thresholds("plain"));
  return panel
    .colorMode(common.BigValueColorMode.Background)
    .thresholds(thresholds("bad", [grades.warningFrom, "warning"], [grades.goodFrom, "good"]));
}

function axisQuery(series: readonly Series[]): Query {
  const expressions = (isArea: boolean): string[] =>
    series.filter(({ style }) => (style === "area") === isArea).map((one) => one.expression);
  const areas = expressions(true);
  const tops = [...expressions(false), ...(areas.length > 0 ? [plus(areas)] : [])];
  return { name: AXIS_SERIES, expression: `max(${inAllVariants(union(tops))})` };
}

/** A logarithmic axis has no place for 0, and ignores a soft maximum. */
function percentileQueries(series: readonly Series[]): Query[] {
  const { bottomSeconds, topSecondsMin } = PERCENTILES;
  return [
    ...series.map((one) => ({
      ...one,
      expression: `clamp_min(${one.expression}, ${bottomSeconds})`,
    })),
    { name: AXIS_SERIES, expression: `vector(${topSecondsMin})` },
  ];
}

function seriesStyle({ tone, style }: Series): Property[] {
  return [...(tone ? [fixedColour(COLOURS[tone])] : []), ...(style ? STYLES[style] : [])];
}

function chartOf(layout: Chart): timeseries.PanelBuilder {
  const { series, max, isTall, unit, isPercentiles = false } = layout;
  const logFrom = isPercentiles ? PERCENTILES.bottomSeconds : layout.logFrom;
  const overrides = series.flatMap((one) => override(one.name, seriesStyle(one)));
  const chart = new timeseries.PanelBuilder()
    .height(isTall === true ? 8 : 6)
    .lineWidth(2)
    .showPoints(common.VisibilityMode.Never)
    // So that the panels of a column line up in time.
    .axisWidth(AXIS_WIDTH_PX)
    // Otherwise an axis on which all is zero would run to 100.
    .axisSoftMax(unit === "s" || unit === "percentunit" ? 0.01 : 4)
    .colorScheme(colourMode(dashboard.FieldColorModeId.PaletteClassic))
    .legend(new common.VizLegendOptionsBuilder().showLegend(true))
    .tooltip(
      new common.VizTooltipOptionsBuilder()
        .mode(common.TooltipDisplayMode.Multi)
        .sort(common.SortOrder.Descending),
    );
  const log = new common.ScaleDistributionConfigBuilder().type(common.ScaleDistribution.Log);
  chart.min(logFrom ?? 0);
  if (logFrom !== undefined) chart.scaleDistribution(log.log(10));
  if (isPercentiles) chart.maxDataPoints(PERCENTILES.pointsMax);
  if (max !== undefined) return chart.max(max).targets(series.map(targetOf)).overrides(overrides);
  const queries = isPercentiles ? percentileQueries(series) : [...series, axisQuery(series)];
  return chart
    .targets(queries.map(targetOf))
    .overrides([...overrides, ...override(AXIS_SERIES, UNSEEN)]);
}

/** The panel, repeated side by side for each variant. */
export function panelOf(panel: Panel): stat.PanelBuilder | timeseries.PanelBuilder {
  const built = "tiles" in panel ? tilesOf(panel) : chartOf(panel);
  return built
    .title(`\${variant}: ${panel.title}`)
    .description(panel.description)
    .unit(panel.unit)
    .datasource(DATASOURCE)
    .span(GRID_COLUMNS)
    .repeat("variant")
    .repeatDirection("h")
    .maxPerRow(VARIANTS_PER_LINE_MAX);
}
