import type { Clock } from "../../kernel/clock.js";
import type { Instruments } from "../../kernel/instruments.js";
import type { NodeEnv } from "../../kernel/node.js";
import type { pb } from "../../protocol/codec.js";
import { PAYLOAD_BYTES_MAX, type Devices, type PartApi, type PartHooks } from "../hooks/part.js";
import { SchemeError } from "../hooks/scheme-error.js";
import type { ConfiguredScheme, Scheme } from "../hooks/scheme.js";
import type { NodeSettings } from "../node-settings.js";
import type { Sender } from "./messenger.js";

export interface Part<Hooks> {
  readonly scheme: string;
  readonly hooks: Hooks;
}

export type SentExtension = pb.Extension.$Properties;

export function payloadOf(
  extensions: readonly pb.Extension[],
  scheme: string,
): Uint8Array | undefined {
  for (const extension of extensions) if (extension.scheme === scheme) return extension.payload;
  return undefined;
}

/** Ends the run if the scheme handed over something that cannot be sent. */
export function extensionOf(scheme: string, payload: Uint8Array): SentExtension {
  if (!(payload instanceof Uint8Array) || payload.length > PAYLOAD_BYTES_MAX) {
    const reason = `a payload must be a Uint8Array of at most ${PAYLOAD_BYTES_MAX} bytes`;
    throw new SchemeError(scheme, "a node", "a hook", reason);
  }
  return { scheme, payload };
}

function methodNames(hooks: object): Set<string> {
  const names = new Set<string>();
  for (let at: unknown = hooks; at && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const name of Object.getOwnPropertyNames(at)) names.add(name);
  }
  return names;
}

/** The parts that the scenario's schemes have in one node. What they throw is a `SchemeError`. */
export class SchemeParts<Hooks extends PartHooks> {
  readonly all: Part<Hooks>[] = [];

  constructor(
    private readonly settings: NodeSettings,
    private readonly env: NodeEnv,
    private readonly sender: Sender,
    private readonly devices: Devices,
  ) {}

  start(create: (configured: ConfiguredScheme, api: PartApi) => Hooks | undefined): void {
    for (const configured of this.settings.schemes) {
      const scheme = configured.scheme.name;
      const hooks = this.guard(scheme, "its set-up", create)(configured, this.apiFor(scheme));
      if (hooks) this.all.push({ scheme, hooks: this.guardHooks(scheme, hooks) });
    }
  }

  hooksOf(scheme: string): Hooks | undefined {
    return this.all.find((part) => part.scheme === scheme)?.hooks;
  }

  deliver(from: string, message: pb.Extension): void {
    this.hooksOf(message.scheme)?.onMessage?.(from, message.payload);
  }

  /** What each part wants to add to a message. */
  gather(ask: (hooks: Hooks) => Uint8Array | undefined): SentExtension[] {
    const extensions: SentExtension[] = [];
    for (const { scheme, hooks } of this.all) {
      const payload = ask(hooks);
      if (payload !== undefined) extensions.push(extensionOf(scheme, payload));
    }
    return extensions;
  }

  private guard<Args extends unknown[], Result>(
    scheme: string,
    place: string,
    call: (...args: Args) => Result,
  ): (...args: Args) => Result {
    return (...args) => {
      try {
        return call(...args);
      } catch (error) {
        if (error instanceof SchemeError) throw error;
        throw new SchemeError(scheme, this.settings.name, place, error);
      }
    };
  }

  private guardHooks(scheme: string, hooks: Hooks): Hooks {
    const guarded: Record<string, unknown> = {};
    for (const name of methodNames(hooks)) {
      const hook: unknown = Reflect.get(hooks, name);
      if (typeof hook !== "function" || name === "constructor") continue;
      guarded[name] = this.guard(scheme, name, hook.bind(hooks) as () => unknown);
    }
    return guarded as Hooks;
  }

  private apiFor(scheme: string): PartApi {
    const { clock, instruments, log, random } = this.env;
    const at = (dueMs: number, callback: (subject: unknown) => void, subject?: unknown) =>
      clock.at(dueMs, this.guard(scheme, "a timer", callback), subject);
    const partClock: Clock = {
      get nowMs() {
        return clock.nowMs;
      },
      at,
      after: (delayMs: number, callback: (subject: unknown) => void, subject?: unknown) =>
        at(clock.nowMs + delayMs, callback, subject),
    };
    const labelled: Instruments = {
      counter: (metric, labels) => instruments.counter(metric, { ...labels, scheme }),
      histogram: (metric, labels) => instruments.histogram(metric, { ...labels, scheme }),
      gauge: (metric, read, labels) =>
        instruments.gauge(metric, this.guard(scheme, "a gauge", read), { ...labels, scheme }),
    };
    return {
      node: this.settings.name,
      network: this.settings.network,
      devices: this.devices,
      clock: partClock,
      random: random.stream(`scheme/${scheme}`),
      instruments: labelled,
      log,
      send: (node, payload) =>
        this.sender.send(node, "schemeMessage", extensionOf(scheme, payload)),
      optionsOf: <Options>(other: Scheme<Options>) =>
        this.settings.schemes.find((each) => each.scheme === other)?.options as Options | undefined,
    };
  }
}
