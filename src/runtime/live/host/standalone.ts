import type { AddressInfo } from "node:net";
import { InstrumentRegistry, type Labels } from "../../../kernel/instruments.js";
import type { Links, Log, Node, NodeEnv } from "../../../kernel/node.js";
import { Random } from "../../../kernel/random.js";
import { runtimeMetrics } from "../../../kernel/runtime-metrics.js";
import { SchemeError } from "../../../nodes/hooks/scheme-error.js";
import { type Address, formatAddress } from "../../../scenario/address.js";
import type { S1Events } from "../s1/s1-meter.js";
import { listenHttp } from "./http-server.js";
import { createLog } from "./log.js";
import { ProcessMeter } from "./process-meter.js";
import { WallClock } from "./wall-clock.js";

export interface Service {
  readonly http: Address;
  /** On every metric. */
  readonly labels: Labels;
  whyNotReady?(): string | undefined;
  /** Shuts the associations down. */
  close(): Promise<void>;
}

/** A node that is this whole process, and serves strangers with no conductor and no run. */
export class Standalone {
  readonly instruments = new InstrumentRegistry();
  readonly log: Log;
  readonly clock = new WallClock((error) => this.crash(error));
  readonly events: S1Events = {
    onMessage: (peer, message) => this.clock.enter(() => this.node?.receive(peer, message)),
    onPeerUp: (peer) => this.clock.enter(() => this.node?.peerUp(peer)),
    onPeerDown: (peer) => this.clock.enter(() => this.node?.peerDown(peer)),
  };
  private node: Node | undefined;

  constructor(private readonly name: string) {
    this.log = createLog(name);
    this.clock.lag = this.instruments.histogram(runtimeMetrics.lag);
  }

  start(links: Links, create: (env: NodeEnv) => Node): void {
    const { instruments, log, clock } = this;
    // Nothing here has to repeat, and a restart must not hand out the last life's ids.
    const random = new Random(`${this.name}/${crypto.randomUUID()}`);
    const env = { clock: clock.timers, random, links, instruments, log, trace: () => undefined };
    clock.enter(() => {
      this.node = create(env);
      this.node.start({ rejoining: true });
    });
  }

  /** Serves /metrics, /healthz and /readyz until SIGTERM or Ctrl-C. */
  async serve(service: Service): Promise<void> {
    const { log } = this;
    const { http: address, labels } = service;
    const meter = new ProcessMeter(this.instruments);
    const host = {
      read: () => meter.read(),
      whyUnhealthy: () => undefined,
      whyNotReady: () => service.whyNotReady?.(),
    };
    const server = await listenHttp({ host, address, token: undefined, labels, log }).catch(
      async (error: unknown) => {
        this.clock.stop();
        await service.close();
        throw error;
      },
    );
    const { port } = server.address() as AddressInfo;
    log.info("listening", {
      url: `http://${formatAddress({ ...address, port })}`,
      pid: process.pid,
    });
    const end = (): void => void service.close().finally(() => process.exit(0));
    process.once("SIGTERM", end).once("SIGINT", end);
  }

  private crash(error: unknown): never {
    console.error(error instanceof SchemeError ? `error: ${error.message}` : error);
    process.exit(1);
  }
}
