import { existsSync, statSync } from "node:fs";
import { dirname, parse, resolve } from "node:path";
import { InputError } from "../kernel/input-error.js";
import type { Scheme } from "../nodes/hooks/scheme.js";
import { builtInSchemes } from "../schemes/built-in.js";
import { builtInScenarios } from "./built-in.js";
import { DataFiles } from "./data/data-files.js";
import { displayPath, textChunks } from "./data/text-file.js";
import { limits } from "./limits.js";
import { filesOfModule } from "./module-files.js";
import { planVariant } from "./plan-variant.js";
import type { VariantPlan } from "./plan.js";
import type { LoadOptions, Scenario } from "./scenario.js";
import { headerKeys, runKeys } from "./schema/run.js";
import { Field, type Findings } from "./source/field.js";
import { parseOverride, type Override } from "./source/overrides.js";
import { Problems } from "./source/problems.js";
import { readYaml } from "./source/read-yaml.js";
import { suggest } from "./source/suggest.js";
import type { MapTree } from "./source/tree.js";
import { writeYaml } from "./source/write-yaml.js";
import { resolveVariants } from "./variants.js";

export interface ParseOptions extends LoadOptions {
  /** Named in errors. Relative paths start from its folder, or else from the working directory. */
  readonly file?: string;
  /** Known by name, ahead of the built-in schemes. */
  readonly schemes?: readonly Scheme[];
}

function readDocument(text: string, file: string | undefined, errors: Problems): MapTree {
  const source = file === undefined ? "scenario" : displayPath(resolve(file));
  if (Buffer.byteLength(text) > limits.scenarioBytes) {
    const limit = `${limits.scenarioBytes / 1_000_000} MB`;
    throw new InputError(`${source}: is larger than the limit of ${limit}; shorten it`);
  }
  const directory = file === undefined ? process.cwd() : dirname(resolve(file));
  const tree = readYaml(text, { source, line: 1, directory }, errors);
  if (tree?.kind === "map") return tree;
  if (tree === undefined) errors.throwIfAny();
  throw new InputError(
    `${source}:1: a scenario is a map with at least duration and devices; stormbed init writes one`,
  );
}

function overridesOf({ set = [], seed }: LoadOptions, errors: Problems): Override[] {
  const overrides = set.flatMap((text) => parseOverride(text, errors) ?? []);
  if (seed === undefined) return overrides;
  const place = { source: "--seed", directory: process.cwd() };
  return [...overrides, { path: ["seed"], value: { kind: "scalar", place, value: seed }, place }];
}

function nameOfFile(file = ""): string {
  const name = parse(file)
    .name.replace(/[^\p{L}\p{M}\p{N}_.+-]+/gu, "-")
    .replace(/^[^\p{L}\p{N}]+/u, "");
  return name.slice(0, limits.nameLength) || "scenario";
}

/** Throws an `InputError` that lists all that is wrong. */
export async function parseScenario(text: string, options: ParseOptions = {}): Promise<Scenario> {
  const findings: Findings = { errors: new Problems(), warnings: new Problems(), files: new Map() };
  const { errors, warnings, files } = findings;
  const document = readDocument(text, options.file, errors);
  const overrides = overridesOf(options, errors);
  const trees = resolveVariants(document, overrides, findings);

  const header = new Field([...trees.values()][0], document.place, findings);
  const version = header.at("version").parse(headerKeys.version);
  const name = header.at("name").parse(headerKeys.name) ?? nameOfFile(options.file);
  const seed = header.at("seed").parse(headerKeys.seed) ?? 1;
  const isDescriptionSet = overrides.some(({ path }) => path[0] === "description");
  const top = isDescriptionSet ? header : new Field(document, document.place, findings);
  const description = top.at("description").parse(runKeys.description)?.trim();

  const schemes = [...(options.schemes ?? []), ...builtInSchemes];
  const context = { scenario: name, seed, schemes, files: new DataFiles() };
  const variants: VariantPlan[] = [];
  for (const [variant, tree] of trees) {
    errors.variant = warnings.variant = variant;
    const plan = await planVariant(new Field(tree, tree.place, findings), { ...context, variant });
    if (plan !== undefined) variants.push(plan);
  }
  errors.throwIfAny(trees.size);

  return {
    name,
    description,
    seed,
    variants,
    warnings: warnings.lines(trees.size),
    files: [
      ...new Set(
        [...files].flatMap(([{ kind }, file]) => (kind === "map" ? filesOfModule(file) : file)),
      ),
    ],
    toYaml: (locate = (file) => file) =>
      writeYaml({ version, name, description, seed }, trees, (tree) => {
        const file = files.get(tree);
        return file === undefined ? undefined : locate(file);
      }),
  };
}

function findScenario(fileOrName: string): string {
  const builtIn = builtInScenarios();
  const named = builtIn.find(({ name }) => name === fileOrName)?.file;
  const exists = existsSync(fileOrName);
  if (exists && (named === undefined || statSync(fileOrName).isFile())) return resolve(fileOrName);
  if (named !== undefined) return named;
  const beside = [".yaml", ".yml"].map((ending) => fileOrName + ending).find(existsSync);
  if (beside !== undefined || /[/\\.]/.test(fileOrName)) return resolve(beside ?? fileOrName);
  const names = builtIn.map(({ name }) => name);
  throw new InputError(
    `${fileOrName}: there is no such file or built-in scenario; ${suggest(fileOrName, names)}`,
  );
}

/** Loads a YAML file or a built-in scenario. Throws an `InputError` that lists all that is wrong. */
export async function loadScenario(
  fileOrName: string,
  options: LoadOptions = {},
): Promise<Scenario> {
  const file = findScenario(fileOrName);
  const text = [...textChunks(file, limits.scenarioBytes)].join("");
  return parseScenario(text, { ...options, file });
}
