import { readdirSync, readFileSync } from "node:fs";

export interface PanelModel {
  id: number;
  type: string;
  title: string;
  description?: string;
  repeat?: string;
  datasource?: { uid: string };
  gridPos: { x: number; y: number; w: number; h: number };
  options?: { wideLayout?: boolean };
  fieldConfig?: {
    defaults: { unit?: string; custom?: unknown };
    overrides: {
      matcher: { options: { names: string[] } };
      properties: { id: string; value: unknown }[];
    }[];
  };
  targets?: { expr: string; refId: string; legendFormat: string; datasource: { uid: string } }[];
}

export interface DashboardModel {
  uid: string;
  title: string;
  panels: PanelModel[];
  templating: { list: { name: string; query: string; allValue?: string }[] };
  links: { placement?: string }[];
}

/** The repository's dashboards, by the name of their file. */
export function readDashboards(): [string, DashboardModel][] {
  return readdirSync("grafana/dashboards").map((file) => [
    file,
    JSON.parse(readFileSync(`grafana/dashboards/${file}`, "utf8")),
  ]);
}

export const chartsOf = ({ panels }: DashboardModel) => panels.filter(({ type }) => type !== "row");

export function queriesOf(dashboard: DashboardModel) {
  return chartsOf(dashboard).flatMap(({ title, targets = [] }) =>
    targets.map(({ expr, refId }) => ({ name: `${title} (${refId})`, expr })),
  );
}
