import { InputError } from "../kernel/input-error.js";
import { LOGGING, monitoringFiles, monitoringServices } from "./compose-monitoring.js";
import { literal, yamlOf, type Files } from "./files.js";
import { targetsOf } from "./monitoring.js";
import {
  KEYS_FOLDER,
  PRIVATE_FOLDER,
  RUNS_FOLDER,
  TOKEN_FILE,
  TOKEN_FOLDER,
  workloadsOf,
  type Testbed,
  type Workloads,
} from "./workloads.js";

/** A Linux bridge, and so a Compose network, has 1,023 ports. */
export const COMPOSE_NODES_MAX = 1_000;

export interface ComposeOptions {
  readonly testbed: Testbed;
  /** Further testbeds, which `--profile NAME` starts beside the first. */
  readonly profiles?: Readonly<Record<string, Testbed>>;
  readonly image: string;
  readonly buildContext: string;
  /** `UID:GID` to own the run folders that a one-shot deployment writes to `./runs`. */
  readonly runsOwner?: string;
}

type Services = Record<string, object>;

const tokenMount = `token:${TOKEN_FOLDER}:ro`;
const noHealthCheck = { disable: true };

function container(image: string): object {
  return {
    image,
    // The image is built here: a registry's image of the same name must never stand in.
    pull_policy: "never",
    init: true,
    read_only: true,
    tmpfs: ["/tmp"],
    cap_drop: ["ALL"],
    security_opt: ["no-new-privileges:true"],
    logging: LOGGING,
  };
}

/** Runs a script and stays up, since `up --exit-code-from` stops all when any container exits. */
function script(start: string, stop = "true"): object {
  const text = `${start}; trap '${stop}; exit 0' TERM; sleep infinity & wait`;
  return { entrypoint: ["sh", "-ec", literal(text)], healthcheck: noHealthCheck };
}

function setupService({ image, buildContext }: ComposeOptions): object {
  const draft = `${TOKEN_FILE}.new`;
  return {
    ...container(image),
    // One service builds for all: builds of one image that run side by side fail in Compose 2.
    build: buildContext,
    pull_policy: "build",
    ...script(
      `[ -s ${TOKEN_FILE} ] || { head -c 33 /dev/urandom | base64 > ${draft}; mv ${draft} ${TOKEN_FILE}; }`,
    ),
    volumes: [`token:${TOKEN_FOLDER}`],
  };
}

/** The files are their owner's alone, so a container that reads them runs as that user. */
function keyMounts({ keyFiles }: Workloads): string[] {
  return keyFiles.map((name) => `./${PRIVATE_FOLDER}/${name}:${KEYS_FOLDER}/${name}:ro,z`);
}

function nodeServices(workloads: Workloads, { image, runsOwner }: ComposeOptions): Services {
  const { nodes, keyFiles } = workloads;
  return Object.fromEntries(
    nodes.map(({ host, args, silenced }) => [
      host,
      {
        ...container(image),
        command: args.map(literal),
        depends_on: ["setup"],
        restart: "on-failure",
        user: keyFiles.length > 0 ? runsOwner : undefined,
        volumes: [tokenMount, ...keyMounts(workloads)],
        healthcheck: silenced ? noHealthCheck : undefined,
      },
    ]),
  );
}

/** Whether the run folders go to `./runs`, and not to a volume that only the image's user can write. */
export function writesToHost({ endless, keyFiles }: Workloads): boolean {
  return !endless || keyFiles.length > 0;
}

function conductorService(workloads: Workloads, { image, runsOwner }: ComposeOptions): object {
  return {
    ...container(image),
    command: workloads.conductorArgs.map(literal),
    depends_on: workloads.nodes.map(({ host }) => host),
    healthcheck: noHealthCheck,
    restart: workloads.endless ? "on-failure" : undefined,
    ...(writesToHost(workloads)
      ? {
          user: runsOwner,
          volumes: [tokenMount, `./runs:${RUNS_FOLDER}:z`, ...keyMounts(workloads)],
        }
      : { volumes: [tokenMount, `runs:${RUNS_FOLDER}`] }),
  };
}

/** Prometheus is told of a profile's nodes only while it is up, so that no target is down. */
function profileServices(profile: string, workloads: Workloads, options: ComposeOptions): Services {
  const listed = `/targets/${profile}.json`;
  const services: Services = {
    ...nodeServices(workloads, options),
    [`${profile}-conductor`]: conductorService(workloads, options),
    [`${profile}-targets`]: {
      ...container(options.image),
      ...script(`printf %s "$TARGETS" > ${listed}.new; mv ${listed}.new ${listed}`, `rm ${listed}`),
      environment: { TARGETS: literal(JSON.stringify(targetsOf(workloads.nodes))) },
      depends_on: ["setup"],
      volumes: ["targets:/targets"],
    },
  };
  return Object.fromEntries(
    Object.entries(services).map(([name, service]) => [name, { profiles: [profile], ...service }]),
  );
}

/** `docker-compose.yml` and all that it mounts. Compose 1.29 and later can run it. */
export function composeFiles(options: ComposeOptions): Files {
  const hosts = new Set<string>();
  const main = workloadsOf(options.testbed, hosts);
  if (main.nodes.length > COMPOSE_NODES_MAX) {
    throw new InputError(
      `${options.testbed.name} needs ${main.nodes.length} node containers, and one Compose network holds ${COMPOSE_NODES_MAX}. ` +
        "Use fewer cells or variants, or `stormbed deploy kubernetes`.",
    );
  }
  const profiles = Object.entries(options.profiles ?? {}).map(([name, testbed]) => ({
    name,
    workloads: workloadsOf(testbed, hosts),
  }));
  const hasProfiles = profiles.length > 0;
  const monitoring = monitoringServices(hasProfiles ? ["targets:/targets:ro"] : []);
  const services = {
    setup: setupService(options),
    ...nodeServices(main, options),
    conductor: conductorService(main, options),
    ...monitoring.services,
  };
  for (const { name, workloads } of profiles) {
    Object.assign(services, profileServices(name, workloads, options));
  }
  const endless = main.endless || profiles.some(({ workloads }) => workloads.endless);
  const volumes = {
    token: {},
    runs: endless ? {} : undefined,
    targets: hasProfiles ? {} : undefined,
    ...monitoring.volumes,
  };
  return new Map([
    ["docker-compose.yml", yamlOf({ services, volumes })],
    ...monitoringFiles(main.nodes, hasProfiles ? "/targets/*.json" : undefined),
  ]);
}
