import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { InputError } from "../../../kernel/input-error.js";
import type { NodeSettings } from "../../../nodes/node-settings.js";
import type { VariantPlan } from "../../../scenario/plan.js";
import type { Scenario } from "../../../scenario/scenario.js";
import { captureOf } from "../../capture/capture.js";
import { watchStrayErrors } from "../../stray-errors.js";
import { identityOf } from "../control/identity.js";
import { findToken } from "../control/token.js";
import { KILL_REQUEST, NodeProcess, type ParentMessage } from "../processes/node-process.js";
import { targetLabels } from "../control/labels.js";
import { listenHttp } from "./http-server.js";
import { createLog } from "./log.js";
import { NodeHost } from "./node-host.js";
import { formatAddress, isLoopback } from "../../../scenario/address.js";
import { setTimeout as sleep } from "node:timers/promises";
import { hasExternalMme, type MmeAddress } from "../../../nodes/settings.js";

const PARTING_MS_MAX = 2_000;
const KILL_WAIT_MS_MAX = 10_000;

export interface ServeOptions {
  readonly variant?: string;
  readonly host: string;
  readonly httpPort: number;
  readonly linkHost?: string;
  readonly linkPort: number;
  readonly tokenFile?: string;
  /** Makes an MME serve any eNodeBs here, over plain SCTP. */
  readonly s1?: MmeAddress;
  /** Each process of a run writes its part of the capture here. */
  readonly captureDir?: string;
}

function findVariant({ name, variants }: Scenario, wanted: string | undefined): VariantPlan {
  const plan = variants.find(({ variant }) => variant === wanted);
  if (plan !== undefined) return plan;
  if (wanted === undefined && variants.length === 1 && variants[0]) return variants[0];
  const problem = wanted === undefined ? "has several variants" : `has no variant "${wanted}"`;
  const known = variants.map(({ variant }) => variant).join(", ");
  throw new InputError(`${name} ${problem}; give --variant one of: ${known}`);
}

function findNode({ scenario, nodes }: VariantPlan, wanted: string): NodeSettings {
  const settings = nodes.find(({ name }) => name === wanted);
  if (settings !== undefined) return settings;
  const known = nodes.map(({ name }) => name).join(", ");
  throw new InputError(`${scenario} has no node "${wanted}"; its nodes are: ${known}`);
}

/** Keeps a process under this one, and the next one loaded for when a fault kills it. */
async function supervise(httpPort: number): Promise<void> {
  const spawn = (): NodeProcess =>
    new NodeProcess({ args: process.argv.slice(2), output: "inherit" });
  let port = httpPort;
  let spare = spawn();
  for (;;) {
    const child = spare;
    spare = spawn();
    port = (await child.listen(port)) ?? port;
    const { code, signal } = await child.ended;
    if (signal === "SIGKILL") continue;
    process.exit(code ?? 1);
  }
}

/** A child stands by, loaded, until its parent gives it a port. */
async function portFromParent(): Promise<number> {
  const told = once(process, "message");
  process.send?.("loaded");
  const [{ httpPort }] = (await told) as [ParentMessage];
  return httpPort;
}

/** Ends the node's associations, so that an external MME lets its eNodeB go at once. */
let hangUp: (() => Promise<void>) | undefined;

function exit(): void {
  if (hangUp === undefined) process.exit(0);
  void Promise.race([hangUp(), sleep(PARTING_MS_MAX)]).finally(() => process.exit(0));
}

function block(forMs: number): void {
  // No handler can run meanwhile, so let the signals have their default effect.
  process.off("SIGTERM", exit).off("SIGINT", exit);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, forMs);
  process.on("SIGTERM", exit).on("SIGINT", exit);
}

/** A node that a restart fault names is always a child. It falls silent until its parent kills it. */
function die(): void {
  process.send?.(KILL_REQUEST, () => {
    block(KILL_WAIT_MS_MAX);
    process.kill(process.pid, "SIGKILL");
  });
}

/** Makes this process one node of a scenario, until a signal or its parent's death ends it. */
export async function serveNode(
  scenario: Scenario,
  name: string,
  options: ServeOptions,
): Promise<void> {
  const plan = findVariant(scenario, options.variant);
  const s1 = options.s1 ?? plan.network.mmes.find((mme) => mme.name === name)?.address;
  if (s1 !== undefined) {
    const { serveMme } = await import("./serve-mme.js");
    return serveMme(plan, name, { s1, http: { host: options.host, port: options.httpPort } });
  }
  const settings = findNode(plan, name);
  process.on("SIGTERM", exit).on("SIGINT", exit);
  const token = await findToken(options.tokenFile);
  if (token === undefined && !isLoopback(options.host)) {
    throw new InputError(
      `a node on ${options.host} can be reached by others, so it needs a token: ` +
        "set STORMBED_TOKEN or give --token-file",
    );
  }
  const isChild = NodeProcess.isChild();
  const restarts = plan.faults.some((fault) => fault.kind === "restart" && fault.node === name);
  if (restarts && !isChild) return supervise(options.httpPort);
  if (isChild) {
    process.on("disconnect", exit);
    if (!process.connected) exit();
  }

  const log = createLog(name);
  const file = options.captureDir && join(options.captureDir, `${name}-${process.pid}.pcap`);
  const host = new NodeHost({
    capture: file ? captureOf(plan, file) : undefined,
    plan,
    settings,
    log,
    scenarioDigest: await identityOf(scenario),
    linkAddress: { host: options.linkHost ?? options.host, port: options.linkPort },
    die,
    block,
  });
  if (hasExternalMme(plan.network)) hangUp = () => host.close();
  watchStrayErrors(plan.schemes, name, (error) => host.fail(error));
  const address = { host: options.host, port: isChild ? await portFromParent() : options.httpPort };
  const labels = targetLabels(plan, settings);
  const server = await listenHttp({ host, address, token, labels, log }).catch((error: unknown) => {
    // Listening for the parent's death would keep this process alive.
    process.off("disconnect", exit);
    throw error;
  });
  const { port } = server.address() as AddressInfo;
  log.info("listening", { url: `http://${formatAddress({ ...address, port })}`, pid: process.pid });
  if (isChild) process.send?.({ httpPort: port });
}
