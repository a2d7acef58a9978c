// Finds what a node would pass over in silence. An object of hooks may also hold helpers and
// fields, so a member is refused only if it looks like a hook and nothing beside it uses it.
import { distance } from "fastest-levenshtein";
import type { Role } from "../node-settings.js";
import { partIn, PARTS } from "./catalogue.js";

export const NOT_ASYNC =
  "a node cannot wait for a promise; remove async, and use clock.after for what must happen later";

export function isAsync(value: unknown): boolean {
  return typeof value === "function" && value.constructor.name.startsWith("Async");
}

/** Own and inherited members. No getter is called. */
export function membersOf(object: object): Map<string, PropertyDescriptor> {
  const members = new Map<string, PropertyDescriptor>();
  for (let at: unknown = object; at && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (!members.has(name)) members.set(name, member);
    }
  }
  return members;
}

/** Whether the code of these functions reads a member of that name. */
export function isUsedBy(functions: readonly unknown[], name: string): boolean {
  const use = new RegExp(`[.'"]${name.replace(/\W/g, "\\$&")}(?![\\w$])`);
  return functions.some((each) => typeof each === "function" && use.test(String(each)));
}

/** The one of `known` that differs from `name` only by a slip of the hand, or by its "on". */
export function slipFor(name: string, known: readonly string[]): string | undefined {
  const fold = (word: string): string => word.toLowerCase().replace(/[-_]/g, "");
  const letters = (word: string): string => Array.from(word).sort().join("");
  const typed = fold(name);
  return known.find((each) => {
    const meant = fold(each);
    if (typed === `on${meant}` || letters(typed) === letters(meant)) return true;
    return distance(typed, meant) <= (meant.length > 7 ? 2 : 1);
  });
}

function fixFor(name: string, role: Role, missing: string[], isPlain: boolean): string | undefined {
  const owner = Object.values(PARTS).find(({ hooks }) => Object.hasOwn(hooks, name));
  if (owner !== undefined) return `move it to the ${owner.key} part`;
  const meant = slipFor(name, missing) ?? (isPlain ? slipFor(`on${name}`, missing) : undefined);
  if (meant !== undefined) return `did you mean ${meant}?`;
  // Another object may call an instance's onSomething. Nobody but the node holds a literal.
  if (!isPlain || !/^on[A-Z]/.test(name)) return undefined;
  return `choose from ${Object.keys(partIn(role).hooks).join(", ")}`;
}

export interface HookMistakes {
  /** Ends the run. */
  readonly problem?: string;
  /** Functions of a literal that are no hooks, and that nothing seems to call. */
  readonly unused: readonly string[];
}

/** `part` is the function that returned `hooks`. */
export function mistakesIn(hooks: object, role: Role, part: unknown): HookMistakes {
  const { key, hooks: table } = partIn(role);
  const members = membersOf(hooks);
  const isPlain = !members.has("constructor");
  const code = [part, ...[...members.values()].map(({ value }): unknown => value)];
  const missing = Object.keys(table).filter((name) => !members.has(name));
  const unused: string[] = [];
  for (const [name, member] of members) {
    const value: unknown = member.value;
    if (Object.hasOwn(table, name)) {
      if (isAsync(value)) return { problem: `its hook ${name} is async, but ${NOT_ASYNC}`, unused };
      if (isPlain && value && typeof value !== "function" && !isUsedBy(code, name)) {
        return { problem: `its hook ${name} must be a function`, unused };
      }
    } else if (typeof value === "function" && name !== "constructor" && !isUsedBy(code, name)) {
      const fix = fixFor(name, role, missing, isPlain);
      if (fix) return { problem: `the ${key} part has no hook ${name}; ${fix}`, unused };
      if (isPlain) unused.push(name);
    }
  }
  return { unused };
}
