import type { Role } from "../node-settings.js";
import {
  type AnswerCheck,
  checkAdmission,
  checkBackoff,
  checkMmeCode,
  checkPayload,
  checkUpdate,
  checkWait,
} from "./answers.js";
import type { EnbHooks } from "./enb.js";
import type { MmeHooks } from "./mme.js";
import type { PartHooks } from "./part.js";
import type { Scheme } from "./scheme.js";
import type { SwarmHooks } from "./swarm.js";
import type { BackEndName } from "../settings.js";

/** Every hook of a part, with the check of its answer. Null where any answer will do. */
export type HookTable<Hooks = Record<string, unknown>> = Readonly<
  Record<keyof Hooks, AnswerCheck | null>
>;

const everyPart: HookTable<PartHooks> = { onMessage: null };

const mme: HookTable<MmeHooks> = {
  ...everyPart,
  admit: checkAdmission,
  onReject: checkPayload,
  onQueueChange: null,
  onEnbUp: null,
  onServed: null,
  planPaging: null,
  onBatchEnd: null,
  place: checkMmeCode,
  stamp: checkPayload,
  exportState: checkPayload,
  importState: null,
  onContextRemoved: null,
};

const enb: HookTable<EnbHooks> = {
  ...everyPart,
  onSlot: null,
  admit: checkWait,
  chooseWait: checkWait,
  onOverload: null,
  onMmeDown: null,
  onPageSent: checkPayload,
  onPageDropped: null,
};

const swarm: HookTable<SwarmHooks> = {
  ...everyPart,
  onBroadcast: null,
  onGroupPage: null,
  onNotice: null,
  connectionExtension: checkPayload,
  requestExtension: checkPayload,
  chooseBackoff: checkBackoff,
  onRandomAccess: null,
  onRequestEnd: null,
  onCellChange: checkUpdate,
};

interface PartKind {
  readonly key: keyof Scheme;
  readonly hooks: HookTable;
}

/** For each kind of node, the key of a scheme's part in it, and the hooks that the node calls. */
export const PARTS = {
  mme: { key: "mme", hooks: mme },
  shield: { key: "mme", hooks: mme },
  enb: { key: "enb", hooks: enb },
  swarm: { key: "swarm", hooks: swarm },
  "app-server": { key: "appServer", hooks: everyPart },
  control: { key: "control", hooks: everyPart },
} as const satisfies Record<Exclude<Role, BackEndName>, PartKind>;

export function runsSchemes(role: Role): role is keyof typeof PARTS {
  return role in PARTS;
}

export function partIn(role: Role): PartKind {
  if (runsSchemes(role)) return PARTS[role];
  throw new RangeError(`no scheme has a part in the ${role}`);
}
