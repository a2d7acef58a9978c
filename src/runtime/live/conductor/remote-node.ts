import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../../kernel/input-error.js";
import type { Reading } from "../../../kernel/instruments.js";
import { schemeErrorSaying } from "../../../nodes/hooks/scheme-error.js";
import { RunError, type VariantJob } from "../../runtime.js";
import { ControlClient } from "../control/client.js";
import {
  type Cursor,
  type InstanceStatus,
  Refusal,
  type Reply,
  type ControlRequest,
  type Route,
  SCRAPE_GAP_MS_MAX,
  type SeriesHead,
} from "../control/protocol.js";
import type { NodeLocation } from "./node-location.js";
import { formatAddress } from "../../../scenario/address.js";

const CLOCK_PROBES = 6;
const SCRAPE_CHECK_MS = 100;

/** A call that may work when it is tried again. */
export class Unreachable extends Error {
  override readonly name = "Unreachable";
}

export interface Deployment {
  readonly token: string | undefined;
  /** Where it is given, a node with another is refused. */
  readonly scenarioDigest?: string;
}

export interface ClockOffset {
  /** The node's monotonic clock minus ours. */
  readonly offsetMs: number;
  /** The true offset is no further off than this. */
  readonly errorMs: number;
}

function errorOf(node: string, { name, message }: { name: string; message: string }): Error {
  if (name === "SchemeError") return schemeErrorSaying(message);
  if (name === "InputError") return new InputError(`${node}: ${message}`);
  return new RunError(`${node} failed: ${message} (its log has more)`);
}

/** The conductor's line to one node. It checks who answers, and passes their samples to the job. */
export class RemoteNode {
  /** From the latest answer. */
  member: InstanceStatus | undefined;
  private isScrapeDue = false;
  cursor: Cursor = { boot: "", sample: 0, series: 0 };
  private series: readonly SeriesHead[] = [];
  private readonly client: ControlClient;

  constructor(
    readonly name: string,
    readonly location: NodeLocation,
    private readonly job: VariantJob,
    private readonly deployment: Deployment,
  ) {
    this.client = new ControlClient(deployment.token);
  }

  async call<Name extends Route>(route: Name, body: ControlRequest<Name>): Promise<Reply> {
    const { address } = this.location;
    if (address === undefined) throw new Unreachable("its process is starting");
    const where = formatAddress(address);
    const reply = await this.client.call(address, route, body).catch((error: unknown) => {
      const { message, code } = error as NodeJS.ErrnoException;
      if (!(error instanceof Refusal) || error.status === 409) {
        throw new Unreachable(`${where}: ${message || code}`);
      }
      const isMistake = [401, 403, 404].includes(error.status);
      throw new (isMistake ? InputError : RunError)(`${this.name} at ${where}: ${message}`);
    });
    this.checkIdentity(reply, where);
    const { member } = reply;
    this.member = member;
    this.isScrapeDue = reply.scrapeDue === true;
    if (member !== undefined) this.deliver(reply, member.boot);
    if (member?.failure && "run" in body) throw errorOf(this.name, member.failure);
    return reply;
  }

  /** As NTP does: the node read its clock during the round trip, and the shortest says most. */
  async measureClock(): Promise<ClockOffset> {
    let best = { offsetMs: 0, errorMs: Infinity };
    for (let probe = 0; probe < CLOCK_PROBES; probe++) {
      const sentMs = performance.now();
      const { monotonicMs } = await this.call("status", {});
      const errorMs = (performance.now() - sentMs) / 2;
      if (errorMs < best.errorMs) best = { offsetMs: monotonicMs - sentMs - errorMs, errorMs };
    }
    return best;
  }

  /** Waits while a Prometheus has yet to read the node's last counts, which end with its process. */
  async awaitLastScrape(): Promise<void> {
    const deadlineMs = performance.now() + SCRAPE_GAP_MS_MAX;
    try {
      while (this.isScrapeDue && performance.now() < deadlineMs) {
        await sleep(SCRAPE_CHECK_MS);
        await this.call("status", {});
      }
    } catch (error) {
      if (!(error instanceof Unreachable)) throw error;
    }
  }

  hangUp(): void {
    this.client.hangUp();
  }

  private checkIdentity({ node, variant, scenarioDigest }: Reply, where: string): void {
    const wanted = `${this.job.plan.variant}/${this.name}`;
    if (`${variant}/${node}` !== wanted) {
      throw new InputError(`${where} is ${variant}/${node}, not ${wanted}; check --address`);
    }
    if (scenarioDigest !== (this.deployment.scenarioDigest ?? scenarioDigest)) {
      throw new InputError(
        `${wanted} at ${where} has another scenario; give every process the same ` +
          "scenario, scheme code, data files, --set, --seed and version of stormbed",
      );
    }
  }

  private deliver({ samples }: Reply, boot: string): void {
    for (const { number, atMs, series, values, trace } of samples) {
      if (boot === this.cursor.boot && number <= this.cursor.sample) continue;
      this.series = series ?? this.series;
      this.cursor = { boot, sample: number, series: this.series.length };
      const readings = this.series.map((head, at) => ({ ...head, value: values[at] }) as Reading);
      for (const event of trace) this.job.onTrace?.(event);
      this.job.onSnapshot({ node: this.name, boot, atMs, readings });
    }
  }
}
