import type { NetworkSettings } from "../settings.js";
import { PAYLOAD_BYTES_MAX } from "./part.js";

/** Given what a hook returned, other than nothing: what it must return instead, if it is wrong. */
export type AnswerCheck = (answer: unknown, network: NetworkSettings) => string | undefined;

type Fields = Readonly<Record<string, unknown>>;

const ACTIONS = new Set<unknown>(["accept", "reject", "release", "drop", "bypass", "defer"]);

const isAmount = (value: unknown): boolean => typeof value === "number" && !Number.isNaN(value);
const isAbsent = (value: unknown): boolean => value === undefined || value === null;

export const PAYLOAD = `a Uint8Array of at most ${PAYLOAD_BYTES_MAX} bytes`;

export function isPayload(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array && value.length <= PAYLOAD_BYTES_MAX;
}

export const checkPayload: AnswerCheck = (answer) => (isPayload(answer) ? undefined : PAYLOAD);

function checkExtension(extension: unknown): string | undefined {
  return !extension || isPayload(extension) ? undefined : `an extension that is ${PAYLOAD}`;
}

export const checkAdmission: AnswerCheck = (answer) => {
  const { action, backoffMs, scope, extension } = answer as Fields;
  if (!ACTIONS.has(action)) {
    return "{ action }, and the action must be accept, reject, release, drop, bypass or defer";
  }
  if (action !== "reject") return undefined;
  const isBackoffWrong = isAbsent(backoffMs)
    ? Object.keys(answer as Fields).some((key) => key !== "backoffMs" && /^back.?off/i.test(key))
    : !isAmount(backoffMs);
  if (isBackoffWrong) return "its back-off as backoffMs, a number of milliseconds";
  if (!isAbsent(scope) && scope !== "ue" && scope !== "apn") return 'a scope of "ue" or "apn"';
  return checkExtension(extension);
};

export const checkWait: AnswerCheck = (answer) => {
  const { waitS, extendedWaitS, extension } = answer as Fields;
  return isAmount(waitS ?? extendedWaitS) && isAmount(extendedWaitS ?? 0)
    ? checkExtension(extension)
    : "{ waitS }, a number of seconds, which rejects the connection";
};

export const checkBackoff: AnswerCheck = (answer) =>
  answer === "give-up" || isAmount((answer as Fields).waitMs)
    ? undefined
    : '{ waitMs }, a number of milliseconds, or "give-up"';

export const checkMmeCode: AnswerCheck = (answer, { mmes }) =>
  mmes.some(({ codes }) => codes.includes(answer as number))
    ? undefined
    : "the code of an MME in network.mmes";

export const checkUpdate: AnswerCheck = (answer) => (answer === "update" ? undefined : '"update"');

/** A scheme's value, short enough for a message. */
export function describeAnswer(answer: unknown): string {
  const describe = (value: unknown): string => {
    if (value instanceof Uint8Array) return `${value.length} bytes`;
    if (typeof value === "function") return "a function";
    if (typeof value === "object" && value) return Array.isArray(value) ? "an array" : "an object";
    return typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : String(value);
  };
  if (describe(answer) !== "an object") return describe(answer);
  const fields = Object.entries(answer as Fields).slice(0, 5);
  return `{ ${fields.map(([key, value]) => `${key}: ${describe(value)}`).join(", ")} }`;
}
