import type { Clock } from "../../kernel/clock.js";
import type { Instruments } from "../../kernel/instruments.js";
import { MESSAGE_BYTES_MAX, type NodeEnv } from "../../kernel/node.js";
import type { Extension, SchemeBodies } from "../../protocol/messages/common.js";
import { type AnswerCheck, describeAnswer, isPayload, PAYLOAD } from "../hooks/answers.js";
import { type HookTable, partIn } from "../hooks/catalogue.js";
import { mistakesIn, NOT_ASYNC } from "../hooks/mistakes.js";
import type { Devices, PartApi, PartHooks } from "../hooks/part.js";
import { SchemeError, schemeErrorSaying } from "../hooks/scheme-error.js";
import type { ConfiguredScheme, Scheme } from "../hooks/scheme.js";
import type { NodeSettings } from "../node-settings.js";
import type { Sender } from "./messenger.js";

/** What frames one scheme's name and payload in a message. */
const EXTENSION_FRAME_BYTES = 8;

/** Room for a message's own fields, and for the messages that carry it on. */
const OWN_FIELDS_BYTES = 150;

export interface Part<Hooks> {
  readonly scheme: string;
  readonly hooks: Hooks;
}

export function payloadOf(
  extensions: readonly Extension[] | undefined,
  scheme: string,
): Uint8Array | undefined {
  if (extensions === undefined) return undefined;
  for (const extension of extensions) if (extension.scheme === scheme) return extension.payload;
  return undefined;
}

/** Ends the run if the scheme handed over something that cannot be sent. */
export function extensionOf(scheme: string, payload: Uint8Array): Extension {
  if (isPayload(payload)) return { scheme, payload };
  throw schemeErrorSaying(
    `scheme ${scheme} tried to send ${describeAnswer(payload)}; a payload must be ${PAYLOAD}`,
  );
}

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null)?.then === "function";
}

/** The parts that the scenario's schemes have in one node. Their mistakes are `SchemeError`s. */
export class SchemeParts<Hooks extends PartHooks> {
  readonly all: Part<Hooks>[] = [];

  constructor(
    private readonly settings: NodeSettings,
    private readonly env: NodeEnv,
    private readonly sender: Sender<SchemeBodies>,
    private readonly devices: Devices,
  ) {}

  start(create: (configured: ConfiguredScheme, api: PartApi) => Hooks | undefined): void {
    for (const configured of this.settings.schemes) {
      const scheme = configured.scheme.name;
      const place = `its ${partIn(this.settings.role).key} part`;
      const hooks = this.guard(scheme, place, create)(configured, this.apiFor(scheme));
      if (hooks) this.all.push({ scheme, hooks: this.guardHooks(configured.scheme, hooks) });
    }
  }

  hooksOf(scheme: string): Hooks | undefined {
    return this.all.find((part) => part.scheme === scheme)?.hooks;
  }

  deliver(from: string, message: Extension): void {
    this.hooksOf(message.scheme)?.onMessage?.(from, message.payload);
  }

  /** What each part wants to add to a message. */
  gather(ask: (hooks: Hooks) => Uint8Array | undefined): Extension[] {
    const extensions: Extension[] = [];
    for (const { scheme, hooks } of this.all) {
      const payload = ask(hooks);
      if (payload !== undefined) extensions.push(extensionOf(scheme, payload));
    }
    return extensions.length > 1 ? this.together(extensions, "one message") : extensions;
  }

  /** Ends the run if the extensions do not fit into `message` beside its own `ownBytes`. */
  together<Extensions extends readonly Extension[]>(
    extensions: Extensions,
    message: string,
    ownBytes = OWN_FIELDS_BYTES,
  ): Extensions {
    let roomBytes = MESSAGE_BYTES_MAX - ownBytes;
    let bytes = 0;
    for (const { scheme, payload } of extensions) {
      roomBytes -= EXTENSION_FRAME_BYTES + scheme.length;
      bytes += payload.length;
    }
    if (bytes <= roomBytes || extensions.length === 0) return extensions;
    const shares = extensions.map(({ scheme, payload }) => `${scheme} (${payload.length} bytes)`);
    throw schemeErrorSaying(
      `schemes ${shares.join(", ")} put ${bytes} bytes into ${message} on ${this.settings.name}, ` +
        `which has room for ${Math.max(0, roomBytes)}; shorten their payloads`,
    );
  }

  private mistake(scheme: string, problem: string): SchemeError {
    return schemeErrorSaying(`scheme ${scheme} on ${this.settings.name}: ${problem}`);
  }

  private guard<Args extends unknown[], Result>(
    scheme: string,
    place: string,
    call: (...args: Args) => Result,
    check?: AnswerCheck | null,
  ): (...args: Args) => Result | undefined {
    return (...args) => {
      let answer: Result;
      try {
        answer = call(...args);
      } catch (error) {
        if (error instanceof SchemeError) throw error;
        throw new SchemeError(scheme, this.settings.name, place, error);
      }
      // `condition && answer` gives false for nothing.
      if (answer === undefined || answer === null || answer === false) return undefined;
      if (isPromise(answer)) {
        answer.then(undefined, () => undefined);
        throw this.mistake(scheme, `${place} is async, but ${NOT_ASYNC}`);
      }
      const expected = check?.(answer, this.settings.network);
      if (expected === undefined) return answer;
      // So does `count && answer`, as 0.
      if (answer === 0 || answer === "") return undefined;
      const problem = `${place} returned ${describeAnswer(answer)}`;
      throw this.mistake(scheme, `${problem}; it must return nothing, or ${expected}`);
    };
  }

  private guardHooks(scheme: Scheme, hooks: Hooks): Hooks {
    const { role } = this.settings;
    const { key, hooks: table } = partIn(role);
    if (typeof hooks === "function" || Array.isArray(hooks)) {
      const problem = `its ${key} part returned ${describeAnswer(hooks)}`;
      throw this.mistake(scheme.name, `${problem}; it must return an object of hooks, or nothing`);
    }
    const { problem, unused } = mistakesIn(hooks, role, Reflect.get(scheme, key));
    if (problem !== undefined) throw this.mistake(scheme.name, problem);
    for (const name of unused) {
      this.env.log.warn(`${name} is no hook, so no node calls it`, { scheme: scheme.name });
    }
    const guarded: Record<string, unknown> = {};
    for (const [name, check] of Object.entries<HookTable[string]>(table)) {
      const hook: unknown = Reflect.get(Object(hooks), name);
      if (typeof hook !== "function") continue;
      guarded[name] = this.guard(scheme.name, name, hook.bind(hooks) as () => unknown, check);
    }
    return guarded as Hooks;
  }

  private apiFor(scheme: string): PartApi {
    const { clock, instruments, log, random } = this.env;
    const at = (dueMs: number, callback: (subject: unknown) => void, subject?: unknown) => {
      if (typeof dueMs !== "number" || Number.isNaN(dueMs)) {
        throw new RangeError(`a timer takes milliseconds and then a function, not ${dueMs}`);
      }
      return clock.at(dueMs, this.guard(scheme, "a timer", callback), subject);
    };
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
      gauge: (metric, read, labels) => {
        const guarded = this.guard(scheme, "a gauge", read);
        instruments.gauge(metric, () => guarded() ?? 0, { ...labels, scheme });
      },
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
