import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const docs = readdirSync("docs", { recursive: true }).filter((name) => name.endsWith(".md"));
const pages = ["README.md", ...docs.map((name) => join("docs", name))];
const proseOf = (page) => readFileSync(page, "utf8").replace(/```.*?```/gs, "");

/** As GitHub makes them. */
function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function linksOf(page) {
  return [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(
    ([link, path, anchor]) => ({
      link,
      anchor,
      file: path === "" ? page : join(dirname(page), path),
    }),
  );
}

test.each(pages)("%s has no broken link, and names no file that is missing", (page) => {
  const broken = linksOf(page).filter(
    ({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)),
  );
  const named = [...proseOf(page).matchAll(/`((?:src|test|bench|scripts)\/[a-z\d./-]+)`/g)];
  expect(broken.map(({ link }) => link)).toEqual([]);
  expect(named.map(([, path]) => path).filter((path) => !existsSync(path))).toEqual([]);
});

test("every page can be reached from the README", () => {
  const reached = new Set(["README.md"]);
  for (const page of reached) {
    for (const { file } of linksOf(page)) if (file.endsWith(".md")) reached.add(file);
  }
  expect(pages.filter((page) => !reached.has(page))).toEqual([]);
});

test("the README's counts of the papers' rows are those of their tables", () => {
  const tables = docs
    .filter((name) => name.startsWith(join("papers", "results", "/")))
    .map((name) => proseOf(join("docs", name)))
    .join("\n");
  const countOf = (kind) => {
    const rows = [...tables.matchAll(new RegExp(`^\\| ${kind} \\| (\\d+) \\| (\\d+) `, "gm"))];
    const sum = (column) => rows.reduce((all, row) => all + Number(row[column]), 0);
    return `${sum(2)} of ${sum(1)}`;
  };
  const readme = proseOf("README.md");
  expect(readme).toContain(`a published number, ${countOf("A published number")} agree`);
  expect(readme).toContain(`a claim in words, ${countOf("A published claim in words")}`);
});
