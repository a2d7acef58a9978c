// In a live run every node is a process, with a copy of its own of a user's modules and options.
// These give the same to the nodes that share a process, and to a process that outlives a run.
import type { ConfiguredScheme, Scheme } from "../nodes/hooks/scheme.js";
import type { ModuleLoader } from "./module-loader.js";
import { importScheme } from "./scheme-module.js";

export interface SchemeOrigin {
  readonly file: string;
  /** The module and its imports. */
  readonly files: readonly string[];
  readonly loader: ModuleLoader;
  /** The scenario's options, read anew by a copy's own schema. */
  optionsFor(copy: Scheme): unknown;
}

const origins = new WeakMap<Scheme, SchemeOrigin>();

export function noteOrigin(scheme: Scheme, origin: SchemeOrigin): void {
  origins.set(scheme, origin);
}

/** Nothing for a built-in scheme. */
export function originOf(scheme: Scheme): SchemeOrigin | undefined {
  return origins.get(scheme);
}

/** The schemes of one variant as a new process would load them. */
export async function freshSchemes(
  schemes: readonly ConfiguredScheme[],
): Promise<readonly ConfiguredScheme[]> {
  const fromFiles = schemes.flatMap(({ scheme }) => origins.get(scheme) ?? []);
  const load = await fromFiles[0]?.loader.startAfresh(fromFiles.flatMap(({ files }) => files));
  if (load === undefined) return schemes;
  const copies: ConfiguredScheme[] = [];
  for (const configured of schemes) {
    const origin = origins.get(configured.scheme);
    const scheme = origin && (await importScheme(origin.file, load));
    copies.push(scheme ? { scheme, options: origin.optionsFor(scheme) } : configured);
  }
  return copies;
}
