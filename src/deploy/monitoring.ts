import { HTTP_PORT } from "../runtime/live/control/address.js";
import { yamlOf, type Files } from "./files.js";
import { dashboardFiles } from "./grafana/dashboards.js";
import { DATASOURCE } from "./grafana/panels.js";
import type { NodeWorkload } from "./workloads.js";

const SCRAPE_INTERVAL = "1s";

export const PROMETHEUS = {
  image: "prom/prometheus:v3.13.1",
  port: 9090,
  userId: 65534,
  configFile: "/etc/prometheus/prometheus.yml",
  dataFolder: "/prometheus",
} as const;

export const PROMETHEUS_ARGS = [
  `--config.file=${PROMETHEUS.configFile}`,
  `--storage.tsdb.path=${PROMETHEUS.dataFolder}`,
  "--storage.tsdb.retention.time=1d",
  "--storage.tsdb.retention.size=1GB",
];

export const GRAFANA = {
  image: "grafana/grafana:13.1.0",
  port: 3000,
  userId: 472,
  /** Where it looks for each folder of `grafanaFiles`. */
  mounts: {
    datasources: "/etc/grafana/provisioning/datasources",
    providers: "/etc/grafana/provisioning/dashboards",
    dashboards: "/var/lib/grafana/dashboards",
  },
} as const;

export const GRAFANA_URL = `http://localhost:${GRAFANA.port}`;

export const GRAFANA_ENVIRONMENT = {
  GF_AUTH_ANONYMOUS_ENABLED: "true",
  GF_AUTH_ANONYMOUS_ORG_ROLE: "Viewer",
  GF_AUTH_DISABLE_LOGIN_FORM: "true",
  // Otherwise the API would take Grafana's default admin password.
  GF_AUTH_BASIC_ENABLED: "false",
  GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: `${GRAFANA.mounts.dashboards}/home.json`,
  GF_DASHBOARDS_MIN_REFRESH_INTERVAL: SCRAPE_INTERVAL,
  GF_ANALYTICS_REPORTING_ENABLED: "false",
  // Otherwise it downloads plugins at each start, and on a read-only root can lose Prometheus's.
  GF_PLUGINS_PREINSTALL_DISABLED: "true",
  STORMBED_PROMETHEUS_URL: `http://prometheus:${PROMETHEUS.port}`,
};

export function targetsOf(nodes: readonly NodeWorkload[]): object[] {
  return nodes.map(({ host, labels }) => ({ targets: [`${host}:${HTTP_PORT}`], labels }));
}

/** Scrapes the `nodes`, and whatever the files that match `targetFiles` list. */
export function prometheusConfig(nodes: readonly NodeWorkload[], targetFiles?: string): string {
  return yamlOf({
    global: { scrape_interval: SCRAPE_INTERVAL },
    scrape_configs: [
      {
        job_name: "stormbed",
        // A node labels its own series. The targets repeat the labels for the sake of `up`.
        honor_labels: true,
        static_configs: nodes.length === 0 ? undefined : targetsOf(nodes),
        file_sd_configs:
          targetFiles === undefined
            ? undefined
            : [{ files: [targetFiles], refresh_interval: SCRAPE_INTERVAL }],
      },
    ],
  });
}

/** Grafana's files, for each of `GRAFANA.mounts`. */
export function grafanaFiles(): Record<keyof typeof GRAFANA.mounts, Files> {
  const datasource = {
    name: "Prometheus",
    ...DATASOURCE,
    access: "proxy",
    url: "$STORMBED_PROMETHEUS_URL",
    isDefault: true,
    jsonData: {
      // Without it Grafana averages every rate over a minute, and a storm disappears.
      timeInterval: SCRAPE_INTERVAL,
      // By default the browser keeps the lists of variants and groups for a minute.
      cacheLevel: "None",
    },
  };
  const provider = { name: "stormbed", type: "file", options: { path: GRAFANA.mounts.dashboards } };
  return {
    datasources: new Map([
      ["prometheus.yml", yamlOf({ apiVersion: 1, datasources: [datasource] })],
    ]),
    providers: new Map([["stormbed.yml", yamlOf({ apiVersion: 1, providers: [provider] })]]),
    dashboards: dashboardFiles(),
  };
}
