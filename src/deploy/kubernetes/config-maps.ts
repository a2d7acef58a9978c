import type { Files } from "../files.js";
import * as k8s from "./objects.js";

/** `kubectl apply` keeps a copy of an object, as JSON, in an annotation of at most 256 KiB. */
const JSON_LENGTH_MAX = 180_000;

export interface Config {
  readonly name: string;
  readonly mountPath: string;
  readonly files: Files;
}

function inParts(files: Files): Record<string, string>[] {
  let part: Record<string, string> = {};
  const parts = [part];
  for (const [file, content] of files) {
    const entry = { [file]: String(content) };
    if (JSON.stringify({ ...part, ...entry }).length > JSON_LENGTH_MAX) parts.push((part = {}));
    Object.assign(part, entry);
  }
  return parts;
}

/** As many ConfigMaps as the files need, and the volume that shows them as one folder. */
export function mountedConfig({ name, mountPath, files }: Config): {
  objects: object[];
  volume: k8s.Volume;
} {
  const parts = inParts(files);
  const nameOf = (at: number): string => (at === 0 ? name : `${name}-${at + 1}`);
  const sources = parts.map((_, at) => ({ configMap: { name: nameOf(at) } }));
  return {
    objects: parts.map((data, at) => k8s.object("v1", "ConfigMap", nameOf(at), { data })),
    volume: { name, mountPath, source: { projected: { sources } } },
  };
}
