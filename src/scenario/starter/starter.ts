import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { stringify } from "yaml";
import { InputError } from "../../kernel/input-error.js";
import { builtInSchemes } from "../../schemes/built-in.js";
import { scenarioJsonSchema } from "../json-schema.js";
import { nameProblem } from "../schema/values.js";
import { schemeNameProblem } from "../scheme-module.js";

const SCHEMA_FILE = "stormbed.schema.json";

export interface Starter {
  readonly written: readonly string[];
  readonly scenario: string;
  /** The scheme's key, where the scenario was there already and so does not have it yet. */
  readonly keyToAdd: string | undefined;
}

const quoted = (text: string): string => stringify(text).trim();

function fill(template: string, values: Readonly<Record<string, string>>): string {
  const text = readFileSync(new URL(template, import.meta.url), "utf8");
  return text.replace(/\$([A-Z]+)/g, (whole, key: string) => values[key] ?? whole);
}

function create(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: "wx" });
  } catch (error) {
    const { code = "unknown error" } = error as NodeJS.ErrnoException;
    const reason = existsSync(file)
      ? "exists already, and is left as it is; choose another name"
      : `cannot be written (${code}); check the folder and its permissions`;
    throw new InputError(`${file}: ${reason}`, { cause: error });
  }
}

/** Writes a scenario, the JSON Schema beside it and, if asked, a scheme. It replaces no file. */
export function writeStarter(path: string, withScheme: boolean, isReal = false): Starter {
  const stem = path.replace(withScheme ? /\.(ya?ml|ts)$/ : /\.ya?ml$/, "");
  const name = basename(stem);
  const problem = withScheme ? schemeNameProblem(name) : nameProblem(name);
  if (problem !== undefined) throw new InputError(problem);
  const scenario = path.endsWith(".yml") ? path : `${stem}.yaml`;
  const schemeKey = withScheme ? `./${name}.ts` : "overload-start";
  const schema = join(dirname(stem), SCHEMA_FILE);

  const files = new Map<string, string>();
  if (withScheme) files.set(`${stem}.ts`, fill("scheme.ts.txt", { NAME: name }));
  if (!withScheme || !existsSync(scenario)) {
    const values = { FILE: basename(scenario), NAME: quoted(name), SCHEME: quoted(schemeKey) };
    const modeline = `# yaml-language-server: $schema=./${SCHEMA_FILE}\n`;
    files.set(scenario, modeline + fill(isReal ? "real.yaml" : "scenario.yaml", values));
    if (!existsSync(schema)) {
      files.set(schema, `${JSON.stringify(scenarioJsonSchema(builtInSchemes), null, 2)}\n`);
    }
  }
  for (const [file, text] of files) create(file, text);
  return {
    written: [...files.keys()],
    scenario,
    keyToAdd: files.has(scenario) ? undefined : schemeKey,
  };
}
