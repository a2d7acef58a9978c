import type { DynamicConfigValue, MatcherConfig } from "@grafana/grafana-foundation-sdk/dashboard";
import type { VariantPlan } from "../../scenario/plan.js";
import type { Panel, Query } from "./layout.js";

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
const VARIANT_COLOURS = ["#D55E00", "#56B4E9", "#009E73", "#E69F00", "#CC79A7", "#0072B2"];
/** Cells and groups past this many take Grafana's own colours. */
const STYLED_VALUES_MAX = 40;
const DASHED = { id: "custom.lineStyle", value: { fill: "dash", dash: [10, 10] } };

interface Override {
  matcher: MatcherConfig;
  properties: DynamicConfigValue[];
}

export function legendOf({ legend }: Query): string {
  return legend === undefined ? "{{variant}}" : `{{variant}}: ${legend}`;
}

/** What the query's series are called in one variant. */
function namesOf(query: Query, { variant, network }: VariantPlan): string[] {
  const labels = {
    variant: [variant],
    cell: network.cells.map(({ id }) => String(id)),
    group: network.groups.map(({ name }) => name),
  };
  return Object.entries(labels).reduce(
    (names, [label, values]) =>
      names.flatMap((name) =>
        name.includes(`{{${label}}}`)
          ? values
              .slice(0, STYLED_VALUES_MAX)
              .map((value) => name.replace(`{{${label}}}`, () => value))
          : name,
      ),
    [legendOf(query)],
  );
}

/** By name and not by pattern, since Grafana's JSON Schema wants a matcher's options as an object. */
function override(names: string[], property: DynamicConfigValue): Override[] {
  if (names.length === 0) return [];
  return [
    { matcher: { id: "byNames", options: { mode: "include", names } }, properties: [property] },
  ];
}

export function seriesStyles(panel: Panel, variants: readonly VariantPlan[]): Override[] {
  const styled = variants.slice(0, VARIANT_COLOURS.length);
  const colours = styled.flatMap((plan, index) =>
    override(
      panel.queries.flatMap((query) => namesOf(query, plan)),
      { id: "color", value: { mode: "fixed", fixedColor: VARIANT_COLOURS[index] } },
    ),
  );
  const dashed = panel.queries
    .filter((query) => query.dashed === true)
    .flatMap((query) => styled.flatMap((plan) => namesOf(query, plan)));
  return [...(panel.colourBySeries === true ? [] : colours), ...override(dashed, DASHED)];
}
