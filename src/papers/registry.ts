/** The papers that `reproduce` knows. Each is a folder beside this file, with a `paper.ts`. */
export const PAPER_NAMES: readonly string[] = [
  "acb-aimd",
  "group-paging",
  "admme",
  "nas-congestion",
  "grant-backoff",
  "tr-37868",
];

/** The module that exports a paper. It is loaded only when asked for, and again by each worker. */
export interface PaperSource {
  readonly name: string;
  readonly moduleUrl: string;
}

export function builtInPaper(name: string): PaperSource {
  return { name, moduleUrl: new URL(`./${name}/paper.js`, import.meta.url).href };
}
