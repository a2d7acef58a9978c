import { InstrumentRegistry, type Reading } from "../../../kernel/instruments.js";
import {
  type Cursor,
  Refusal,
  type Reply,
  type ControlRequest,
  type Route,
} from "../control/protocol.js";
import { NodeInstance, type InstanceOptions } from "./node-instance.js";
import { ProcessMeter } from "./process-meter.js";

export interface HostOptions extends InstanceOptions {
  readonly scenarioDigest: string;
  /** Ends the process with no farewell to its peers. */
  die(): void;
  /** Blocks the whole process. */
  block(forMs: number): void;
}

export interface Outcome {
  readonly reply: Reply;
  /** To be done once the reply has left. */
  readonly afterwards?: () => void;
}

type Handlers = {
  readonly [Name in Route]: (body: ControlRequest<Name>) => Outcome | Promise<Outcome>;
};

/** What the control routes do. A host outlives a run: each `join` makes the node afresh. */
export class NodeHost {
  private instance: NodeInstance | undefined;
  private joining = false;
  private readonly idleMeter = new ProcessMeter(new InstrumentRegistry());
  private readonly faultsDone = new Set<number>();

  constructor(private readonly options: HostOptions) {}

  readonly handlers: Handlers = {
    status: () => this.answer(),
    join: async (body) => {
      if (this.joining) throw new Refusal(409, "the node is still joining a run");
      if (this.instance?.joining.run !== body.run) await this.join(body);
      return this.answer();
    },
    connect: ({ run, peers }) => {
      this.instanceIn(run).connect(peers);
      return this.answer();
    },
    chore: ({ run, name }) => {
      const chore = this.instanceIn(run).chore(name);
      return { reply: { ...this.answer().reply, chore } };
    },
    arm: ({ run }) => {
      this.instanceIn(run).arm();
      return this.answer();
    },
    clock: ({ run, originMs }) => {
      this.instanceIn(run).setClock(originMs);
      return this.answer();
    },
    collect: ({ run, cursor, fresh }) => {
      const instance = this.instanceIn(run);
      if (fresh) instance.sampleNow();
      return this.answer(cursor);
    },
    halt: ({ run, cursor, fault }) => {
      const afterwards = this.halt(this.instanceIn(run), fault);
      return { ...this.answer(cursor), afterwards };
    },
    stop: ({ run, cursor }) => {
      this.instanceIn(run).stop();
      return this.answer(cursor);
    },
  };

  read(): Reading[] {
    return (this.instance ?? this.idleMeter).read();
  }

  /** Why the node is not sound; nothing if it is. */
  whyUnhealthy(): string | undefined {
    return this.instance?.status().failure?.message;
  }

  /** Why the node cannot take load; nothing if it can. */
  whyNotReady(): string | undefined {
    if (this.instance === undefined) return "waiting for a conductor";
    const { ready, failure, obstacle } = this.instance.status();
    return ready ? undefined : ((failure ?? obstacle)?.message ?? "waiting for its peers");
  }

  /** Breaks the run that the node is in, if any. */
  fail(error: Error): void {
    if (this.instance === undefined) this.options.log.warn(error.message);
    else this.instance.fail(error);
  }

  async close(): Promise<void> {
    await this.instance?.close();
  }

  private async join(body: ControlRequest<"join">): Promise<void> {
    this.joining = true;
    try {
      await this.close();
      this.instance = undefined;
      this.faultsDone.clear();
      const instance = new NodeInstance(this.options, body);
      await instance.open().catch((error: unknown) => instance.fail(error));
      this.instance = instance;
      this.options.log.info("joined", { run: body.run, linkPort: instance.status().linkPort });
    } finally {
      this.joining = false;
    }
  }

  private halt(instance: NodeInstance, index: number): (() => void) | undefined {
    const { plan, settings, log } = this.options;
    const fault = plan.faults[index];
    if ((fault?.kind !== "restart" && fault?.kind !== "pause") || fault.node !== settings.name) {
      throw new Refusal(400, `fault ${index} is no restart or pause of ${settings.name}`);
    }
    if (this.faultsDone.has(index)) return undefined;
    this.faultsDone.add(index);
    log.info(`fault: ${fault.kind}`, { atMs: fault.atMs });
    if (fault.kind === "restart") {
      instance.stop();
      instance.clock.stop();
      return () => this.options.die();
    }
    instance.sampleNow();
    return () => {
      const untilMs = Math.min(fault.atMs + fault.forMs, plan.durationMs + plan.drainMs);
      this.options.block(Math.max(0, untilMs - instance.clock.wallMs));
      instance.clock.excuseLag();
    };
  }

  private instanceIn(run: string): NodeInstance {
    if (this.instance?.joining.run === run) return this.instance;
    throw new Refusal(409, "the node is not in that run");
  }

  private answer(cursor?: Cursor): Outcome {
    const { instance, options } = this;
    const status = instance?.status();
    options.capture?.flush();
    const from = cursor && (cursor.boot === instance?.boot ? cursor : { sample: 0, series: 0 });
    return {
      reply: {
        node: options.settings.name,
        variant: options.plan.variant,
        scenarioDigest: options.scenarioDigest,
        member: status,
        samples: (from && instance?.samples.after(from)) ?? [],
        monotonicMs: performance.now(),
      },
    };
  }
}
