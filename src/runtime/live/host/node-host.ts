import { InstrumentRegistry, type Reading } from "../../../kernel/instruments.js";
import { type Cursor, Refusal, type Reply, type Request, type Route } from "../control/protocol.js";
import { Member, type MemberOptions } from "./member.js";
import { ProcessMeter } from "./process-meter.js";

export interface HostOptions extends MemberOptions {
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

type Handlers = { readonly [Name in Route]: (body: Request<Name>) => Outcome | Promise<Outcome> };

/** What the control routes do. A host outlives a run: each `join` makes the node afresh. */
export class NodeHost {
  private member: Member | undefined;
  private joining = false;
  private readonly idleMeter = new ProcessMeter(new InstrumentRegistry());
  private readonly faultsDone = new Set<number>();

  constructor(private readonly options: HostOptions) {}

  readonly handlers: Handlers = {
    status: () => this.answer(),
    join: async (body) => {
      if (this.joining) throw new Refusal(409, "the node is still joining a run");
      if (this.member?.joining.run !== body.run) await this.join(body);
      return this.answer();
    },
    connect: ({ run, peers }) => {
      this.memberOf(run).connect(peers);
      return this.answer();
    },
    arm: ({ run }) => {
      this.memberOf(run).arm();
      return this.answer();
    },
    clock: ({ run, originMs }) => {
      this.memberOf(run).setClock(originMs);
      return this.answer();
    },
    collect: ({ run, cursor, fresh }) => {
      const member = this.memberOf(run);
      if (fresh) member.sampleNow();
      return this.answer(cursor);
    },
    halt: ({ run, cursor, fault }) => {
      const afterwards = this.halt(this.memberOf(run), fault);
      return { ...this.answer(cursor), afterwards };
    },
    stop: ({ run, cursor }) => {
      this.memberOf(run).stop();
      return this.answer(cursor);
    },
  };

  read(): Reading[] {
    return (this.member ?? this.idleMeter).read();
  }

  /** Why the node is not sound; nothing if it is. */
  ailment(): string | undefined {
    return this.member?.status().failure?.message;
  }

  /** Why the node cannot take load; nothing if it can. */
  unreadiness(): string | undefined {
    if (this.member === undefined) return "waiting for a conductor";
    const { ready, failure } = this.member.status();
    return ready ? undefined : (failure?.message ?? "waiting for its peers");
  }

  /** Breaks the run that the node is in, if any. */
  fail(error: Error): void {
    if (this.member === undefined) this.options.log.warn(error.message);
    else this.member.fail(error);
  }

  async close(): Promise<void> {
    await this.member?.close();
  }

  private async join(body: Request<"join">): Promise<void> {
    this.joining = true;
    try {
      await this.close();
      this.member = undefined;
      this.faultsDone.clear();
      const member = new Member(this.options, body);
      await member.open().catch((error: unknown) => member.fail(error));
      this.member = member;
      this.options.log.info("joined", { run: body.run, linkPort: member.status().linkPort });
    } finally {
      this.joining = false;
    }
  }

  private halt(member: Member, index: number): (() => void) | undefined {
    const { plan, settings, log } = this.options;
    const fault = plan.faults[index];
    if ((fault?.kind !== "restart" && fault?.kind !== "pause") || fault.node !== settings.name) {
      throw new Refusal(400, `fault ${index} is no restart or pause of ${settings.name}`);
    }
    if (this.faultsDone.has(index)) return undefined;
    this.faultsDone.add(index);
    log.info(`fault: ${fault.kind}`, { atMs: fault.atMs });
    if (fault.kind === "restart") {
      member.stop();
      return () => this.options.die();
    }
    member.sampleNow();
    return () => {
      const untilMs = Math.min(fault.atMs + fault.forMs, plan.durationMs + plan.drainMs);
      this.options.block(Math.max(0, untilMs - member.clock.wallMs));
      member.clock.excuseLag();
    };
  }

  private memberOf(run: string): Member {
    if (this.member?.joining.run === run) return this.member;
    throw new Refusal(409, "the node is not in that run");
  }

  private answer(cursor?: Cursor): Outcome {
    const { member, options } = this;
    const status = member?.status();
    options.capture?.flush();
    const from = cursor && (cursor.boot === member?.boot ? cursor : { sample: 0, series: 0 });
    return {
      reply: {
        node: options.settings.name,
        variant: options.plan.variant,
        scenarioDigest: options.scenarioDigest,
        member: status,
        samples: (from && member?.samples.after(from)) ?? [],
        monotonicMs: performance.now(),
      },
    };
  }
}
