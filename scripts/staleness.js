import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

export const BUILD_STAMP = "dist/.built";

function newestMs(path) {
  const stats = statSync(path);
  if (!stats.isDirectory()) return stats.mtimeMs;
  return Math.max(stats.mtimeMs, ...readdirSync(path).map((name) => newestMs(join(path, name))));
}

/** Whether `output` is missing or older than any file under `inputs`. */
export function isStale(output, inputs) {
  return !existsSync(output) || inputs.some((input) => newestMs(input) > statSync(output).mtimeMs);
}
