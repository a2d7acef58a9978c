import { posix } from "node:path";
import { HTTP_PORT } from "../../runtime/live/control/address.js";
import { IMAGE_USER_ID } from "../dockerfile.js";
import { literal, yamlOf, type Files } from "../files.js";
import {
  GRAFANA,
  GRAFANA_ENVIRONMENT,
  grafanaFiles,
  PROMETHEUS,
  PROMETHEUS_ARGS,
  prometheusConfig,
} from "../monitoring.js";
import {
  KEYS_FOLDER,
  LINK_PORT,
  RUNS_FOLDER,
  TOKEN_FOLDER,
  workloadsOf,
  type NodeWorkload,
  type Testbed,
  type Workloads,
} from "../workloads.js";
import { type Config, mountedConfig } from "./config-maps.js";
import * as k8s from "./objects.js";

export const TOKEN_SECRET = "stormbed-token";

export const KEYS_SECRET = "stormbed-subscribers";

/** About what the demo uses, so that it fits a cluster of two CPUs. A pod may take more. */
const CPU_MILLIS = { holdsDevices: 100, other: 50 };
const PROCESS_MIB = 128;
const DEVICES_PER_MIB = 1_000;

const NODE_PORTS: k8s.Port[] = [
  { name: "http", port: HTTP_PORT, protocol: "TCP" },
  { name: "links", port: LINK_PORT, protocol: "UDP" },
];

const tmp = k8s.scratch("tmp", "/tmp");
const token: k8s.Volume = {
  name: "token",
  mountPath: TOKEN_FOLDER,
  source: { secret: { secretName: TOKEN_SECRET } },
};
const runs: k8s.Volume = {
  name: "runs",
  mountPath: RUNS_FOLDER,
  source: { persistentVolumeClaim: { claimName: "runs" } },
};

/** The pod's group can read a Secret's files, and nobody else. */
function keysOf({ keyFiles }: Workloads): k8s.Volume[] {
  const source = { secret: { secretName: KEYS_SECRET, defaultMode: 0o440 } };
  return keyFiles.length > 0 ? [{ name: "subscribers", mountPath: KEYS_FOLDER, source }] : [];
}

function probe(path: string, periodSeconds: number, failureThreshold: number): object {
  return { httpGet: { path, port: "http" }, periodSeconds, timeoutSeconds: 5, failureThreshold };
}

function nodeObjects(
  { host, args, silenced, devices }: NodeWorkload,
  image: string,
  keys: readonly k8s.Volume[],
): object[] {
  const container = {
    image,
    args: args.map(literal),
    ports: k8s.containerPorts(NODE_PORTS),
    resources: k8s.requests(
      devices > 0 ? CPU_MILLIS.holdsDevices : CPU_MILLIS.other,
      PROCESS_MIB + Math.ceil(devices / DEVICES_PER_MIB),
    ),
    startupProbe: probe("/healthz", 2, 60),
    readinessProbe: probe("/readyz", 2, 3),
    livenessProbe: silenced ? undefined : probe("/healthz", 10, 3),
  };
  const annotations = {
    "prometheus.io/scrape": "true",
    "prometheus.io/port": String(HTTP_PORT),
    "prometheus.io/path": "/metrics",
  };
  return [
    // A node is ready only once its peers have found it, so its name must resolve before that.
    k8s.service(host, NODE_PORTS, { clusterIP: "None", publishNotReadyAddresses: true }),
    k8s.deployment({
      name: host,
      userId: IMAGE_USER_ID,
      container,
      volumes: [token, tmp, ...keys],
      annotations,
    }),
  ];
}

function conductorObjects(workloads: Workloads, image: string): object[] {
  const { conductorArgs, endless } = workloads;
  const pod: k8s.Pod = {
    name: "conductor",
    userId: IMAGE_USER_ID,
    container: {
      image,
      args: conductorArgs.map(literal),
      resources: k8s.requests(CPU_MILLIS.other, 256),
    },
    volumes: [token, tmp, endless ? k8s.scratch("runs", RUNS_FOLDER) : runs, ...keysOf(workloads)],
  };
  if (endless) return [k8s.deployment(pod)];
  const claim = { accessModes: ["ReadWriteOnce"], resources: { requests: { storage: "1Gi" } } };
  return [k8s.object("v1", "PersistentVolumeClaim", "runs", { spec: claim }), k8s.job(pod)];
}

/** `kubectl cp` needs a running container, and the conductor's has ended. */
function resultsPod(image: string): object {
  const container = { image, command: ["sleep", "3600"], resources: k8s.requests(10, 16) };
  const pod = { name: "results", userId: IMAGE_USER_ID, container, volumes: [runs] };
  return k8s.object("v1", "Pod", "results", { spec: k8s.podSpec(pod, "Never") });
}

interface Monitor {
  readonly name: string;
  readonly app: { readonly image: string; readonly port: number; readonly userId: number };
  readonly readyPath: string;
  readonly container: object;
  readonly dataFolder: string;
  readonly configs: readonly Config[];
}

function monitorObjects({ name, app, configs, ...monitor }: Monitor): object[] {
  const ports: k8s.Port[] = [{ name: "http", port: app.port, protocol: "TCP" }];
  const mounted = configs.map(mountedConfig);
  return [
    ...mounted.flatMap(({ objects }) => objects),
    k8s.service(name, ports),
    k8s.deployment({
      name,
      userId: app.userId,
      container: {
        image: app.image,
        ...monitor.container,
        ports: k8s.containerPorts(ports),
        resources: k8s.requests(100, 256),
        readinessProbe: probe(monitor.readyPath, 5, 3),
      },
      volumes: [
        tmp,
        k8s.scratch("data", monitor.dataFolder),
        ...mounted.map(({ volume }) => volume),
      ],
    }),
  ];
}

function monitoringObjects({ nodes }: Workloads): object[] {
  const { datasources, providers, dashboards } = grafanaFiles();
  const compact = [...dashboards].map(
    ([file, json]) => [file, JSON.stringify(JSON.parse(String(json)))] as const,
  );
  const config = posix.parse(PROMETHEUS.configFile);
  return [
    ...monitorObjects({
      name: "prometheus",
      app: PROMETHEUS,
      readyPath: "/-/ready",
      container: { args: PROMETHEUS_ARGS },
      dataFolder: PROMETHEUS.dataFolder,
      configs: [
        {
          name: "prometheus",
          mountPath: config.dir,
          files: new Map([[config.base, prometheusConfig(nodes)]]),
        },
      ],
    }),
    ...monitorObjects({
      name: "grafana",
      app: GRAFANA,
      readyPath: "/api/health",
      container: {
        env: Object.entries(GRAFANA_ENVIRONMENT).map(([name, value]) => ({ name, value })),
      },
      dataFolder: "/var/lib/grafana",
      configs: [
        { name: "grafana-datasources", mountPath: GRAFANA.mounts.datasources, files: datasources },
        { name: "grafana-providers", mountPath: GRAFANA.mounts.providers, files: providers },
        {
          name: "grafana-dashboards",
          mountPath: GRAFANA.mounts.dashboards,
          files: new Map(compact),
        },
      ],
    }),
  ];
}

/** The manifests name no namespace, and hold no token: the user makes both. */
export function kubernetesFiles(testbed: Testbed, image: string): Files {
  const workloads = workloadsOf(testbed);
  const nodes = workloads.nodes.flatMap((node) => nodeObjects(node, image, keysOf(workloads)));
  const files = new Map([
    ["kubernetes/testbed.yaml", yamlOf(...nodes, ...conductorObjects(workloads, image))],
    ["kubernetes/monitoring.yaml", yamlOf(...monitoringObjects(workloads))],
  ]);
  if (!workloads.endless) files.set("results-pod.yaml", yamlOf(resultsPod(image)));
  return files;
}
