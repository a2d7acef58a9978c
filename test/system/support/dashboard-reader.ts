import { AXIS_SERIES } from "../../../src/deploy/grafana/panels.js";
import { chartsOf, type PanelModel, readDashboards } from "../../deploy/dashboard-model.js";
import type { Prometheus, Series } from "./prometheus.js";

const dashboards = new Map(readDashboards());

/** Without the variant's name that it begins with. */
export const titleOf = ({ title }: PanelModel) => title.replace("${variant}: ", "");

export const panelsOf = (file: string) => chartsOf(dashboards.get(file)!);

/** Asks Prometheus what Grafana would ask for a stretch of time, with All chosen in each list. */
export class DashboardReader {
  private readonly start: number;
  private readonly end: number;

  constructor(
    private readonly prometheus: Prometheus,
    fromMs: number,
    toMs: number,
  ) {
    this.start = Math.floor(fromMs / 1_000);
    this.end = Math.floor(toMs / 1_000);
  }

  /** Those that get a column. */
  async variantsOf(file: string): Promise<string[]> {
    const { query } = dashboards.get(file)!.templating.list.find(({ name }) => name === "variant")!;
    const { result } = await this.prometheus.ask<{ result: Series[] }>("query", {
      query: this.fillIn(/^query_result\((.*)\)$/.exec(query)![1]!),
      time: String(this.end),
    });
    return result.map(({ metric }) => metric.variant!).sort();
  }

  /** The numbers of each series that the panel shows in a variant's column, by its name. */
  async read(
    { targets = [] }: PanelModel,
    variant: string,
    rewrite = (expression: string) => expression,
  ): Promise<Record<string, number[]>> {
    const shown: Record<string, number[]> = {};
    for (const { expr, legendFormat } of targets) {
      if (legendFormat === AXIS_SERIES) continue;
      const { result } = await this.prometheus.ask<{ result: Series[] }>("query_range", {
        query: this.fillIn(rewrite(expr), variant),
        start: String(this.start),
        end: String(this.end),
        step: "1",
      });
      for (const { metric, values } of result) {
        const name = legendFormat.replace(/\{\{(\w+)\}\}/g, (_, label) => metric[label] ?? "");
        if (name in shown || /^\s*$|^\s|:\s*$/.test(name))
          throw new Error(`a bad legend: "${name}"`);
        const numbers = values.map(([, value]) => Number(value)).filter(Number.isFinite);
        if (numbers.length > 0) shown[name] = numbers;
      }
    }
    return shown;
  }

  async emptyPanelsOf(file: string): Promise<string[]> {
    const empty: string[] = [];
    for (const variant of await this.variantsOf(file)) {
      for (const panel of panelsOf(file)) {
        const shown = await this.read(panel, variant);
        if (Object.keys(shown).length === 0) empty.push(`${variant}: ${titleOf(panel)}`);
      }
    }
    return empty;
  }

  private fillIn(expression: string, variant = ".*"): string {
    const values: Record<string, string> = {
      variant,
      __interval: "1s",
      __interval_ms: "1000",
      __rate_interval: "4s",
      __range: `${this.end - this.start}s`,
    };
    return expression.replace(/\$(\w+)/g, (_, name: string) => values[name] ?? ".*");
  }
}
