// What `shield: {}` changes in a network, and which schemes can run in one.
import { InstrumentRegistry } from "../kernel/instruments.js";
import { Random } from "../kernel/random.js";
import { TimerQueue } from "../kernel/timer-queue.js";
import type { PartApi } from "../nodes/hooks/part.js";
import type { ConfiguredScheme } from "../nodes/hooks/scheme.js";
import type { MmeSettings, NetworkSettings } from "../nodes/settings.js";
import {
  CONTEXT_CALLS,
  CONTEXT_HOOKS,
  NeedsContexts,
  shieldApi,
} from "../nodes/shield/scheme-api.js";
import { Subscribers } from "../protocol/subscribers.js";
import { limits } from "./limits.js";
import { mmeSchema } from "./schema/mme.js";
import type { Topology } from "./topology/topology.js";

export function withShields(topology: Topology): Topology {
  const mmes = topology.mmes.map((mme, at) => ({ ...mme, shield: `shield-${at + 1}` }));
  return { ...topology, mmes };
}

/** The network as a shield and the schemes know it: they are told no capacity, queue or cost. */
export function asSeenFromShield(network: NetworkSettings): NetworkSettings {
  const mme: MmeSettings = {
    ...network.mme,
    capacityPerSecond: Infinity,
    queueLengthMax: limits.queueLength,
    order: "fifo",
    staleAfterMs: Infinity,
    costs: mmeSchema.parse({}).costs,
  };
  return { ...network, mme };
}

/** An API that goes nowhere, with which a part shows its hooks. */
function idleApi(network: NetworkSettings, schemes: readonly ConfiguredScheme[]): PartApi {
  const nothing = (): undefined => undefined;
  return {
    node: network.mmes[0]?.name ?? "",
    network,
    devices: new Subscribers(network.groups),
    clock: new TimerQueue(),
    random: new Random("load"),
    instruments: new InstrumentRegistry(),
    log: { info: nothing, warn: nothing },
    send: nothing,
    optionsOf: (wanted) => schemes.find(({ scheme }) => scheme === wanted)?.options as never,
  };
}

/** What the scheme's MME part uses that a shield lacks. Any other fault of it shows in the run. */
function contextsUsedBy({ scheme, options }: ConfiguredScheme, api: PartApi): string | undefined {
  const queue = { length: 0, lengthMax: 1, waitMs: 0, servedUnits: 0, busyMs: 0 };
  const overload = { enbs: [], set: () => undefined };
  const pieces = { mme: api.node, queue, overload, admission: { decide: () => undefined } };
  try {
    const hooks = scheme.mme?.(shieldApi(pieces, api), options) ?? {};
    if (hooks instanceof Promise) hooks.catch(() => undefined);
    const hook = CONTEXT_HOOKS.find((name) => hooks[name] !== undefined);
    if (hook !== undefined) return `the hook ${hook}`;
  } catch (error) {
    return error instanceof NeedsContexts ? `mme.${error.member}` : undefined;
  }
  // A call that comes later shows only in the part's text. One that asks about shields knows better.
  const text = String(Reflect.get(scheme, "mme") ?? "");
  const own = /^[^(=]*\(?\s*(\w+)/.exec(text)?.[1] ?? "mme";
  const call = CONTEXT_CALLS.find((name) => text.includes(`${own}.${name}(`));
  return call === undefined || /shield/i.test(text) ? undefined : `mme.${call}()`;
}

/** Why the scheme cannot run in a shield; nothing if it can. */
export function whyNotInShield(
  configured: ConfiguredScheme,
  schemes: readonly ConfiguredScheme[],
  network: NetworkSettings,
): string | undefined {
  const { scheme } = configured;
  const used =
    (scheme.control && "a control node") ??
    scheme.ownFields ??
    contextsUsedBy(configured, idleApi(network, schemes));
  return (
    used &&
    `uses ${used}, and so needs the MME's own contexts or keys, which a shield does not have; ` +
      "choose overload-start, delay-shedding, aimd or adaptive, or run it with no shield"
  );
}
