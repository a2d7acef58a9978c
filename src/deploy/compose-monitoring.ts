import { posix } from "node:path";
import { inFolder, literal, yamlOf, type Files } from "./files.js";
import {
  GRAFANA,
  GRAFANA_ENVIRONMENT,
  grafanaFiles,
  PROMETHEUS,
  PROMETHEUS_ARGS,
  prometheusConfig,
} from "./monitoring.js";
import { RUNS_FOLDER, type NodeWorkload } from "./workloads.js";

export const LOGGING = { driver: "json-file", options: { "max-size": "5m", "max-file": "2" } };

const COPIER = "monitoring-files";
const COPIED_MARK = "/tmp/copied";
const CONFIG = posix.parse(PROMETHEUS.configFile);

/** Files of the host that a container reads from a volume. */
interface Copy {
  readonly volume: string;
  /** A folder on the host, or with `as` a file, which takes that name. */
  readonly source: string;
  readonly as?: string;
  /** Which files of the folder; all by default. */
  readonly pattern?: string;
  /** Where the reader mounts the volume. */
  readonly target: string;
}

/** A file is replaced in one step, so that no reader sees half of it. */
const COPY_FUNCTION = `copy() {
  for file in /from/$1/$2; do
    to="/to/$1/\${file##*/}"
    if [ -f "$file" ] && ! cmp -s "$file" "$to"; then cat "$file" > /to/$1/.new && mv /to/$1/.new "$to"; fi
  done
  for file in /to/$1/*; do [ -e "/from/$1/\${file##*/}" ] || rm -f "$file"; done
}`;

/**
 * Prometheus and Grafana run as users of their own, who cannot read a checkout made with umask 077,
 * and SELinux would refuse them too. So this service, which has no network, keeps readable copies.
 */
function copierService(copies: readonly Copy[]): object {
  const calls = copies.map(({ volume, pattern = "*" }) => `  copy ${volume} '${pattern}'`);
  const script = [
    "umask 022",
    "trap 'exit 0' TERM",
    COPY_FUNCTION,
    "while true; do",
    ...calls,
    `  : > ${COPIED_MARK}`,
    "  sleep 1 & wait",
    "done",
  ];
  return {
    // It has a shell, and is fetched anyway.
    image: PROMETHEUS.image,
    entrypoint: ["sh", "-c", literal(script.join("\n"))],
    user: "0:0",
    network_mode: "none",
    read_only: true,
    tmpfs: ["/tmp"],
    cap_drop: ["ALL"],
    cap_add: ["DAC_OVERRIDE"],
    security_opt: ["no-new-privileges:true", "label:disable"],
    healthcheck: { test: ["CMD", "test", "-e", COPIED_MARK], interval: "2s", retries: 30 },
    volumes: copies.flatMap(({ volume, source, as = "" }) => [
      // In the short syntax, Docker would make a missing folder and give it to root.
      { type: "bind", source, target: posix.join("/from", volume, as), read_only: true },
      `${volume}:/to/${volume}`,
    ]),
    logging: LOGGING,
  };
}

interface Extras {
  readonly prometheus: { readonly volumes?: readonly string[]; readonly [key: string]: unknown };
  readonly grafana: object;
}

export interface Monitoring {
  readonly services: Readonly<Record<string, object>>;
  readonly volumes: Readonly<Record<string, object>>;
}

function monitoringOf(
  prometheusCopies: readonly Copy[],
  grafanaFolder: string,
  { prometheus, grafana }: Extras,
): Monitoring {
  const grafanaCopies = Object.entries(GRAFANA.mounts).map(([name, target]) => ({
    volume: `grafana-${name}`,
    source: `${grafanaFolder}/${name}`,
    target,
  }));
  const copies = [...prometheusCopies, ...grafanaCopies];
  const mountOf = ({ volume, target }: Copy): string => `${volume}:${target}:ro`;
  const copied = { [COPIER]: { condition: "service_healthy" } };
  return {
    services: {
      [COPIER]: copierService(copies),
      prometheus: {
        image: PROMETHEUS.image,
        command: PROMETHEUS_ARGS,
        ...prometheus,
        volumes: [...prometheusCopies.map(mountOf), ...(prometheus.volumes ?? [])],
        depends_on: copied,
        logging: LOGGING,
      },
      grafana: {
        image: GRAFANA.image,
        environment: GRAFANA_ENVIRONMENT,
        ...grafana,
        volumes: grafanaCopies.map(mountOf),
        depends_on: { ...copied, prometheus: { condition: "service_started" } },
        logging: LOGGING,
      },
    },
    volumes: Object.fromEntries(copies.map(({ volume }) => [volume, {}])),
  };
}

function configCopy(source: string): Copy {
  return { volume: "prometheus-config", source, as: CONFIG.base, target: CONFIG.dir };
}

/** Prometheus and Grafana on a deployment's network. Prometheus also mounts the `volumes`. */
export function monitoringServices(volumes: readonly string[]): Monitoring {
  const published = (port: number): string[] => [`127.0.0.1:${port}:${port}`];
  return monitoringOf([configCopy("./deploy/prometheus.yml")], "./grafana", {
    prometheus: { ports: published(PROMETHEUS.port), volumes },
    grafana: { ports: published(GRAFANA.port) },
  });
}

/** What `monitoringServices` read. */
export function monitoringFiles(nodes: readonly NodeWorkload[], targetFiles?: string): Files {
  return new Map([
    ["deploy/prometheus.yml", prometheusConfig(nodes, targetFiles)],
    ...Object.entries(grafanaFiles()).flatMap(([folder, files]) => [
      ...inFolder(`grafana/${folder}`, files),
    ]),
  ]);
}

/**
 * `deploy/watch.yml`: Prometheus and Grafana alone, for `stormbed run` on this machine. Its nodes
 * listen on loopback, so both share the host's network and bind to loopback themselves.
 */
export function watchFiles(): Files {
  const pattern = "*.targets.json";
  const source = "${STORMBED_RUNS:-../runs}";
  const targets = { volume: "targets", source, pattern, target: RUNS_FOLDER };
  const monitoring = monitoringOf([configCopy("./watch-prometheus.yml"), targets], "../grafana", {
    prometheus: {
      network_mode: "host",
      command: [...PROMETHEUS_ARGS, `--web.listen-address=127.0.0.1:${PROMETHEUS.port}`],
    },
    grafana: {
      network_mode: "host",
      environment: {
        ...GRAFANA_ENVIRONMENT,
        GF_SERVER_HTTP_ADDR: "127.0.0.1",
        STORMBED_PROMETHEUS_URL: `http://127.0.0.1:${PROMETHEUS.port}`,
      },
    },
  });
  return new Map([
    ["deploy/watch.yml", yamlOf(monitoring)],
    ["deploy/watch-prometheus.yml", prometheusConfig([], `${RUNS_FOLDER}/${pattern}`)],
  ]);
}
