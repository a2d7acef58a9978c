import { formatNumber } from "../../results/report/browser/numbers.js";
import type { Cell, Table, Tone, Verdict as PageVerdict } from "../../results/report/page.js";
import { describeSeeds } from "../../studies/statistics.js";
import { describeCounts } from "./counts.js";
import { isInconclusive, widen, type RowResult, type Verdict } from "./judge.js";
import type { PaperResult, Reproduction } from "./result.js";

interface Words {
  readonly value: string;
  readonly tone: Tone;
}

const VERDICTS: Readonly<Record<Verdict, Words>> = {
  pass: { value: "in band", tone: "good" },
  fail: { value: "FAILED", tone: "bad" },
  "not-reproduced": { value: "does not reproduce", tone: "warning" },
  shown: { value: "no band", tone: "neutral" },
  incomplete: { value: "incomplete", tone: "warning" },
};

/** Only a row that agrees with something published reproduces it. */
function wordsFor(row: RowResult): Words {
  if (isInconclusive(row)) return { value: "inconclusive", tone: "neutral" };
  const reproduces = row.verdict === "pass" && row.against !== "regression";
  return reproduces ? { value: "reproduces", tone: "good" } : VERDICTS[row.verdict];
}

/** The band as it was judged, with any widening. */
export function describeBand({ band, widenedBy }: RowResult): string {
  if (band === null) return "";
  const { min, max, above, below } = widen(band, widenedBy);
  const sides = [
    ["≥", min],
    [">", above],
    ["≤", max],
    ["<", below],
  ] as const;
  let text = sides
    .flatMap(([sign, edge]) => (edge === undefined ? [] : `${sign} ${formatNumber(edge)}`))
    .join(", ");
  if (min !== undefined && max !== undefined) {
    text = min === max ? formatNumber(min) : `${formatNumber(min)} to ${formatNumber(max)}`;
  }
  return band.on === "every-seed" ? `${text}, each seed` : text;
}

/** A mean in the band says little about why a row failed, where single seeds did it. */
function remarkOnSeeds({ verdict, band, values }: RowResult): string | null {
  if (verdict !== "fail" && verdict !== "shown") return null;
  const empty = values.flatMap((value, at) => (value === null ? at + 1 : []));
  if (empty.length > 0) return `No value on seed ${empty.join(", ")}.`;
  if (band?.on !== "every-seed" || values.length === 1) return null;
  const [least, most] = [Math.min, Math.max].map((pick) => pick(...values.map(Number)));
  return `Single seeds gave ${formatNumber(least)} to ${formatNumber(most)}.`;
}

/** The rows of one paper, and the footnotes that their numbers in brackets point to. */
export function paperTable(paper: PaperResult, quick: boolean): { table: Table; notes: string[] } {
  const footnotes: string[] = [];
  const mark = (text: string | null): string => {
    if (text === null) return "";
    if (!footnotes.includes(text)) footnotes.push(text);
    return ` (${footnotes.indexOf(text) + 1})`;
  };
  const counts = paper.rows.map(({ values }) => values.length);
  const sameSeeds = new Set(counts).size === 1;
  const rows = paper.rows.flatMap((row, at): Cell[][] => {
    const { section, published } = row;
    const { value, tone } = wordsFor(row);
    const heading = section !== null && section !== paper.rows[at - 1]?.section ? [[section]] : [];
    const figure = typeof published === "string" ? published : formatNumber(published);
    const remarks = [
      row.reason,
      row.fitted && `Chosen to match the paper, so no independent confirmation: ${row.fitted}.`,
      row.note,
    ];
    const marks = [...remarks, remarkOnSeeds(row)].map(mark).join("");
    return [
      ...heading,
      [
        row.label,
        row.against ?? "",
        figure,
        { value: row.mean, plusMinus: row.sd || null },
        ...(sameSeeds ? [] : [row.values.length]),
        describeBand(row),
        { value: value + (row.fitted === null ? "" : ", fitted") + marks, tone },
      ],
    ];
  });
  const seeds = sameSeeds ? describeSeeds(counts[0] ?? 0) : "seeds 1 to N";
  const isOneSeed = sameSeeds && counts[0] === 1;
  const method = [
    `Ours is ${isOneSeed ? "from" : "the mean ± standard deviation over"} ${seeds}.`,
    "A row is judged against a published number, a published claim, or only a regression band.",
    "A regression band holds what we expect of our own model, and confirms nothing in the paper.",
    paper.rows.some(({ reason }) => reason !== null) &&
      "A row that differs from the paper has one too, round our own value.",
    quick && "Bands on a mean are widened by three standard errors.",
    paper.rows.some(isInconclusive) &&
      "An inconclusive row is only in its widened band, and is not counted.",
    paper.rowsLeftOut > 0 && `Rows left out with their experiments: ${paper.rowsLeftOut}.`,
  ];
  const columns = [
    "Figure",
    "Against",
    "Published",
    "Ours",
    ...(sameSeeds ? [] : ["Seeds"]),
    "Band",
    "Verdict",
  ];
  return {
    table: { columns, rows },
    notes: [
      method.filter(Boolean).join(" "),
      ...footnotes.map((text, at) => `(${at + 1}) ${text}`),
    ],
  };
}

export function overallVerdict({ papers, interrupted, counts }: Reproduction): PageVerdict {
  const details = Object.entries(papers).flatMap(([paper, { rows }]) =>
    rows
      .filter(({ verdict }) => verdict === "fail")
      .map(({ section, label }) => `Failed: ${[paper, section, label].filter(Boolean).join(", ")}`),
  );
  const sentences = describeCounts(counts);
  const isUnjudged = sentences.length === 0;
  return {
    tone: details.length > 0 ? "bad" : interrupted || isUnjudged ? "warning" : "good",
    text: `${interrupted ? "Interrupted. " : ""}${isUnjudged ? "No band was checked" : sentences.join(". ")}`,
    details,
  };
}
