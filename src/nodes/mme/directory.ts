import type { NetworkSettings } from "../settings.js";

/** An MME process or an eNodeB. */
export interface Place {
  readonly name: string;
  readonly isEnb: boolean;
  /** In a site tree, the next place towards the PGW. */
  readonly parent: Place | undefined;
}

export interface Directory {
  readonly places: ReadonlyMap<string, Place>;
  /** The process that hosts each MME code. */
  readonly siteOfCode: ReadonlyMap<number, string>;
}

const directories = new WeakMap<NetworkSettings, Directory>();

/** It never changes, so the MMEs of one process read the same copy, which stays in the CPU's cache. */
export function directoryOf(network: NetworkSettings): Directory {
  const known = directories.get(network);
  if (known !== undefined) return known;
  const places = new Map<string, Place>();
  const siteOfCode = new Map<number, string>();
  for (const { name, codes, parent = "" } of network.mmes) {
    places.set(name, { name, isEnb: false, parent: places.get(parent) });
    for (const code of codes) siteOfCode.set(code, name);
  }
  for (const { enb, mmes } of network.cells) {
    places.set(enb, { name: enb, isEnb: true, parent: places.get(mmes[0] ?? "") });
  }
  const directory = { places, siteOfCode };
  directories.set(network, directory);
  return directory;
}
