import { SchemeError } from "../nodes/hooks/scheme-error.js";
import type { ConfiguredScheme } from "../nodes/hooks/scheme.js";
import { originOf } from "../scenario/scheme-copies.js";

const EVENTS = ["unhandledRejection", "uncaughtException"] as const;
const PLACE = "a promise or callback of its own";

interface Watcher {
  readonly suspects: readonly { readonly name: string; readonly files: readonly string[] }[];
  readonly node: string;
  onError(error: SchemeError): void;
}

const watchers = new Set<Watcher>();

function blame(event: (typeof EVENTS)[number], error: unknown): void {
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  const isNamed = ({ files }: Watcher["suspects"][number]): boolean =>
    files.some((file) => stack.includes(file));
  const isKnown = [...watchers].some(({ suspects }) => suspects.some(isNamed));
  // What names no scheme may be that of a program which embeds stormbed, and handles it.
  if (!isKnown && process.listenerCount(event) > 1) return;
  for (const watcher of watchers) {
    const names = watcher.suspects.filter((each) => !isKnown || isNamed(each));
    if (names.length === 0) continue;
    const schemes = names.map(({ name }) => name).join(" or ");
    watcher.onError(new SchemeError(schemes, watcher.node, PLACE, error));
  }
}

const listeners = EVENTS.map((event) => [event, (error: unknown) => blame(event, error)] as const);

/**
 * Catches what users' schemes throw where no node has called them, which would otherwise end the
 * process with a raw stack trace. Gives the function that ends the watch.
 */
export function watchStrayErrors(
  schemes: readonly ConfiguredScheme[],
  node: string,
  onError: Watcher["onError"],
): () => void {
  const suspects = schemes.flatMap(({ scheme }) => {
    const files = originOf(scheme)?.files;
    return files ? [{ name: scheme.name, files }] : [];
  });
  if (suspects.length === 0) return () => undefined;
  const watcher = { suspects, node, onError };
  if (watchers.size === 0) for (const [event, listener] of listeners) process.on(event, listener);
  watchers.add(watcher);
  return () => {
    watchers.delete(watcher);
    if (watchers.size > 0) return;
    for (const [event, listener] of listeners) process.off(event, listener);
  };
}
