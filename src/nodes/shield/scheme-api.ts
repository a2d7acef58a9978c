import type { AdmissionControl } from "../admission/admission-control.js";
import type { OverloadAnnouncer } from "../admission/overload-announcer.js";
import type { MmeApi, MmeHooks, WorkQueueView } from "../hooks/mme.js";
import type { PartApi } from "../hooks/part.js";
import type { HeldRequest } from "./request.js";

/** What a scheme's MME part cannot have in a shield, which holds no UE contexts and no keys. */
export const CONTEXT_CALLS = [
  "page",
  "pageGroup",
  "awaitAnswer",
  "tell",
  "detach",
  "registered",
  "isConnected",
] as const satisfies (keyof MmeApi)[];
export const CONTEXT_HOOKS = [
  "onServed",
  "planPaging",
  "onBatchEnd",
  "place",
  "stamp",
  "exportState",
  "importState",
  "onContextRemoved",
] as const satisfies (keyof MmeHooks)[];

export class NeedsContexts extends Error {
  constructor(readonly member: string) {
    super(`mme.${member} needs the MME's contexts or keys, which a shield does not have`);
  }
}

export interface SchemePieces {
  /** The MME's name: to a scheme, the shield and its MME are one server. */
  readonly mme: string;
  readonly queue: WorkQueueView;
  readonly overload: Pick<OverloadAnnouncer, "enbs" | "set">;
  readonly admission: Pick<AdmissionControl<HeldRequest>, "decide">;
}

export function shieldApi({ mme, queue, overload, admission }: SchemePieces, api: PartApi): MmeApi {
  const lacking = (member: string) => (): never => {
    throw new NeedsContexts(member);
  };
  const calls = CONTEXT_CALLS.map((name) => [name, lacking(`${name}()`)]);
  return {
    ...api,
    ...(Object.fromEntries(calls) as Record<(typeof CONTEXT_CALLS)[number], () => never>),
    node: mme,
    queue,
    backEnds: [],
    codes: [],
    get enbs() {
      return overload.enbs;
    },
    get connections() {
      return lacking("connections")();
    },
    decide: (request, decision) => admission.decide(request, decision),
    startOverload: (start, enb) => overload.set(start, enb),
    stopOverload: (enb) => overload.set(undefined, enb),
  };
}
