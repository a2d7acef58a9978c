import { isAlias, isMap, isScalar, isSeq, LineCounter, parseAllDocuments, visit } from "yaml";
import type { Document, Scalar as YamlScalar, YAMLError, YAMLMap } from "yaml";
import { limits } from "../limits.js";
import type { Problems } from "./problems.js";
import type { Path, Place, Scalar, Tree } from "./tree.js";

/** Their values are text even where they look like numbers. */
const TEXT_KEYS = new Set("name description plmn imsi apn apns file subscribers".split(" "));
/** Left empty, these mean what they would if they were left out. */
const SECTIONS = new Set(
  "network radio paging links mme costs schemes variants faults thresholds traffic".split(" "),
);

const FIXES: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "indent with spaces",

  BLOCK_AS_IMPLICIT_KEY: "check the indentation, and quote any value that holds a colon",
  MULTILINE_IMPLICIT_KEY: "write key: value, with a space after the colon",
  TAG_RESOLVE_FAILED: "remove the tag, or quote the value",
  BAD_DQ_ESCAPE: "write a path with / or in single quotes",
};

/** Later ones mostly follow from the first. */
const SYNTAX_ERRORS_MAX = 5;
const TOO_DEEP = `is nested deeper than the limit of ${limits.nesting} levels`;

class LimitReached extends Error {}

function scalarOf(node: YamlScalar, path: Path): Scalar {
  const { value, source = "" } = node;
  if (value === null) return null;
  if (typeof value === "string") {
    const isGrouped = node.type === "PLAIN" && /^[1-9]\d{0,2}(_\d{3})+$/.test(value);
    return isGrouped ? Number(value.replaceAll("_", "")) : value;
  }
  if (typeof value !== "number" && typeof value !== "boolean") return source;
  const key = path.findLast((step) => typeof step === "string") ?? "";
  const isText = TEXT_KEYS.has(key) && !path.includes("schemes");
  return isText || /^0\d+$/.test(source) ? source : value;
}

class TreeBuilder {
  private values = 0;
  private readonly targets = new Map<unknown, unknown>();

  constructor(
    document: Document,
    private readonly placeAt: (offset: number) => Place,
    private readonly problems: Problems,
  ) {
    const anchors = new Map<string, unknown>();
    visit(document, {
      Node: (_key, node) => {
        if (isAlias(node)) this.targets.set(node, anchors.get(node.source));
        else if (node.anchor !== undefined) anchors.set(node.anchor, node);
      },
    });
  }

  build(node: unknown, place: Place, path: Path, depth = 0): Tree {
    if (this.targets.size > limits.aliases) {
      this.stop(place, `has more than the limit of ${limits.aliases} aliases`);
    }
    if (depth > limits.nesting) {
      this.stop(place, TOO_DEEP);
    }
    if (++this.values > limits.values) {
      this.stop(place, `has more than the limit of ${limits.values} values, aliases expanded`);
    }
    if (isAlias(node)) {
      const target = this.targets.get(node);
      if (target === undefined) {
        this.problems.add(place, path, `no anchor &${node.source} comes before this alias`);
      }
      return this.build(target, place, path, depth + 1);
    }
    if (isMap(node)) return { kind: "map", place, entries: this.entries(node, path, depth + 1) };
    if (isSeq(node)) {
      const items = node.items.map((item, index) =>
        this.build(item, this.placeOf(item), [...path, index], depth + 1),
      );
      return { kind: "list", place, items };
    }
    const value = isScalar(node) ? scalarOf(node, path) : null;
    if (typeof value === "string") this.checkText(value, place, path);
    return { kind: "scalar", place, value };
  }

  private entries(map: YAMLMap, path: Path, depth: number): Map<string, Tree> {
    const entries = new Map<string, Tree>();
    const written = new Set<string>();
    for (const pair of map.items) {
      const place = this.placeOf(pair.key);
      const key = isScalar(pair.key) ? pair.key.source : undefined;
      if (key === undefined || key === "__proto__") {
        this.problems.add(place, path, `${key ?? "this"} cannot be a key; use a plain name`);
        continue;
      }
      if (written.has(key)) {
        this.problems.add(place, [...path, key], "is written twice; remove or rename one");
      }
      written.add(key);
      this.checkText(key, place, path);
      const value = this.build(pair.value, place, key === "<<" ? path : [...path, key], depth);
      const parent = path.at(-1);
      if (key === "<<") this.inherit(entries, value, path);
      else if (value.kind !== "scalar" || value.value !== null) entries.set(key, value);
      else if (parent === "variants" || parent === "schemes" || key === "sites") {
        entries.set(key, { kind: "map", place, entries: new Map() });
      } else if (!SECTIONS.has(key)) entries.set(key, value);
    }
    return entries;
  }

  /** YAML's merge key, `<<: *anchor`. */
  private inherit(entries: Map<string, Tree>, from: Tree, path: Path): void {
    for (const source of from.kind === "list" ? from.items : [from]) {
      if (source.kind !== "map") this.problems.add(from.place, path, "<< takes an alias of a map");
      else
        for (const [key, value] of source.entries) if (!entries.has(key)) entries.set(key, value);
    }
  }

  private checkText(text: string, place: Place, path: Path): void {
    if (text.includes("\uFFFD")) {
      this.problems.add(place, path, "this is not UTF-8 text; save the file as UTF-8");
    } else if (/^[“‘„].*[”’“]$/.test(text) && path.at(-1) !== "description") {
      this.problems.add(place, path, `${text} has typographic quotes; use straight ones`);
    }
  }

  private placeOf(node: unknown): Place {
    const isNode = isScalar(node) || isMap(node) || isSeq(node) || isAlias(node);
    return this.placeAt(isNode ? (node.range?.[0] ?? 0) : 0);
  }

  private stop(place: Place, message: string): never {
    this.problems.add(place, [], `the scenario ${message}; write it out more plainly`);
    throw new LimitReached();
  }
}

/**
 * Gives nothing where the text is not YAML. Values have lines if `origin` has one. `path` is
 * where the text stands in a scenario.
 */
export function readYaml(
  text: string,
  origin: Place,
  problems: Problems,
  path: Path = [],
): Tree | undefined {
  const lineCounter = new LineCounter();
  const placeAt = (offset: number): Place =>
    origin.line === undefined ? origin : { ...origin, line: lineCounter.linePos(offset).line };
  // Text pasted from a web page has no-break spaces, which YAML takes for part of a key.
  const plain = text.replace(/\r\n?/g, "\n").replaceAll("\u00A0", " ");
  // The library's own check of keys takes quadratic time.
  const options = { lineCounter, prettyErrors: false, uniqueKeys: false };
  const documents = [...parseAllDocuments(plain, options)];
  const errors = documents.flatMap(({ errors, warnings }) => [...errors, ...warnings]);
  const linesWithError = new Set<number | undefined>();
  for (const { code, message, pos } of errors) {
    const place = placeAt(pos[0]);
    if (linesWithError.has(place.line) || linesWithError.size >= SYNTAX_ERRORS_MAX) continue;
    linesWithError.add(place.line);
    const reason =
      code === "RESOURCE_EXHAUSTION"
        ? `it ${TOO_DEEP}`
        : `${message}; ${FIXES[code] ?? "check the indentation, brackets and quotes"}`;
    problems.add(place, path, `not valid YAML: ${reason}`);
  }
  if (errors.length > 0) return undefined;

  const [document, second] = documents.filter(
    ({ contents }) => contents !== null && !(isScalar(contents) && contents.value === null),
  );
  if (document === undefined) return { kind: "scalar", place: origin, value: null };
  if (second !== undefined) {
    problems.add(placeAt(second.range[0]), path, "a second document begins; keep one in a file");
    return undefined;
  }
  try {
    return new TreeBuilder(document, placeAt, problems).build(document.contents, origin, path);
  } catch (error) {
    if (error instanceof LimitReached) return undefined;
    if (!(error instanceof RangeError)) throw error;
    problems.add(origin, path, `the scenario ${TOO_DEEP}`);
    return undefined;
  }
}
