import type { Paper } from "./contract/index.js";

export type PaperLoader = () => Promise<{ readonly paper: Paper }>;

/** The papers that `reproduce` knows. Each is a folder beside this file, loaded when asked for. */
export const papers: ReadonlyMap<string, PaperLoader> = new Map<string, PaperLoader>([
  ["tr-37868", () => import("./tr-37868/paper.js")],
]);
