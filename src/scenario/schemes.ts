import { realpathSync } from "node:fs";
import { isAbsolute } from "node:path";
import { InputError } from "../kernel/input-error.js";
import type { ConfiguredScheme, Control, RequestKind, Scheme } from "../nodes/hooks/scheme.js";
import { hasShield, type NetworkSettings, PRIORITIES, PROCEDURES } from "../nodes/settings.js";
import { filesOfModule } from "./module-files.js";
import { type ImportModule, ModuleLoader } from "./module-loader.js";
import { requestKind } from "./request-kinds.js";
import { noteOrigin } from "./scheme-copies.js";
import { describeFailure, importScheme } from "./scheme-module.js";
import type { Field } from "./source/field.js";
import { suggest } from "./source/suggest.js";
import { isScalar, toData } from "./source/tree.js";
import { whyNotInShield } from "./shield.js";

const SCHEMES_MAX = 32;

export interface WrittenScheme extends ConfiguredScheme {
  readonly field: Field;
  /** For a user's module. */
  readonly file: string | undefined;
}

/** Runs a scheme's own code, whose failure is the scenario's error and no crash. */
function guarded<Result>(
  { field, file }: Pick<WrittenScheme, "field" | "file">,
  call: () => Result,
): Result | undefined {
  try {
    return call();
  } catch (error) {
    field.error(`the scheme threw: ${file ? describeFailure(file, error) : String(error)}`);
    return undefined;
  }
}

/** Imports the modules of one variant. */
class SchemeFiles {
  private readonly loader = new ModuleLoader();
  private load: ImportModule | undefined;

  async read(file: string, optionsFor: (scheme: Scheme) => unknown): Promise<Scheme> {
    const { loader } = this;
    const scheme = await importScheme(file, (this.load ??= await loader.startAfresh([])));
    const files = filesOfModule(file).map((each) => realpathSync(each));
    noteOrigin(scheme, { file, files, loader, optionsFor });
    return scheme;
  }
}

async function readScheme(
  field: Field,
  known: readonly Scheme[],
  modules: SchemeFiles,
): Promise<WrittenScheme | undefined> {
  const key = field.name;
  if (field.tree?.kind !== "map") {
    field.error("expected a map of options, {} for the defaults, or false to leave the scheme out");
    return undefined;
  }
  const file = /^\.\.?[/\\]/.test(key) || isAbsolute(key) ? field.file(key) : undefined;
  const { tree } = field;
  const optionsFor = ({ options }: Scheme): unknown =>
    options ? field.parse(options) : toData(tree);
  let scheme = known.find(({ name }) => name === key);
  try {
    if (file !== undefined) scheme = await modules.read(file, optionsFor);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    field.error(error.message);
    return undefined;
  }
  if (scheme === undefined) {
    const names = known.map(({ name }) => name);
    const fix = /\.m?[jt]s$/.test(key) ? `write ./${key} for a file` : suggest(key, names);
    field.error(`unknown scheme; ${fix}`);
    return undefined;
  }
  const options = guarded({ field, file }, optionsFor.bind(undefined, scheme));
  return options === undefined ? undefined : { scheme, options, field, file };
}

function checkClashes(schemes: readonly WrittenScheme[]): void {
  const owners = new Map<Control, WrittenScheme>();
  for (const written of schemes) {
    const { scheme, options, field } = written;
    const namesake = schemes.find((other) => other.scheme.name === scheme.name);
    if (namesake !== undefined && namesake !== written) {
      field.error(`has the same name, ${scheme.name}, as ${namesake.field.name}; rename one`);
    }
    for (const control of guarded(written, () => new Set(scheme.controls?.(options))) ?? []) {
      const owner = owners.get(control)?.field.name;
      if (owner === undefined) owners.set(control, written);
      else {
        const fix = `keep one, or write ${owner}: false in this variant`;
        field.error(`cannot be combined with ${owner}, as both control ${control}; ${fix}`);
      }
    }
  }
}

/** Gives nothing if one of them has errors. */
export async function readSchemes(
  section: Field,
  known: readonly Scheme[],
): Promise<WrittenScheme[] | undefined> {
  const fields = section.children("map", SCHEMES_MAX).filter(({ tree }) => !isScalar(tree, false));
  const schemes: WrittenScheme[] = [];
  const modules = new SchemeFiles();
  for (const field of fields) {
    const scheme = await readScheme(field, known, modules);
    if (scheme !== undefined) schemes.push(scheme);
  }
  checkClashes(schemes);
  return schemes.length === fields.length ? schemes : undefined;
}

export function checkRefusals(schemes: readonly WrittenScheme[], network: NetworkSettings): void {
  for (const written of schemes) {
    const reason = guarded(written, () => written.scheme.refuse?.(written.options, network));
    if (reason) written.field.error(reason);
    const whyNot = hasShield(network) && !reason && whyNotInShield(written, schemes, network);
    if (whyNot) {
      written.field.error(whyNot);
      continue;
    }
    const { scheme, options } = written;
    const places = guarded(written, () => scheme.controls?.(options).includes("placement"));
    const fields = scheme.ownFields ?? (places ? "another MME's id in a context setup" : undefined);
    if (fields === undefined || network.wire === "protobuf") continue;
    written.field.error(
      `needs ${fields}, for which the 3GPP wire has no room; ` +
        "use network.wire: protobuf, or a scheme with standard messages, such as adaptive",
    );
  }
}

/** A scheme that can hold back nothing gives the results of none, which would look like a finding. */
export function warnOfUnusedSchemes(
  schemes: readonly WrittenScheme[],
  requests: readonly RequestKind[],
): void {
  const optionsOf = <Options>(other: Scheme<Options>) =>
    schemes.find(({ scheme }) => scheme === other)?.options as Options | undefined;
  for (const written of schemes) {
    const { scheme, options, field } = written;
    if (scheme.canHoldBack === undefined) continue;
    const holds = (kind: RequestKind) => scheme.canHoldBack?.(kind, options, optionsOf);
    guarded(written, () => {
      if (requests.some(holds)) return;
      const held = PRIORITIES.flatMap((priority) =>
        PROCEDURES.map((procedure) => requestKind(priority, procedure)),
      ).filter(holds);
      field.warn(`can hold back no device of this scenario; ${adviceFor(held, requests)}`);
    });
  }
}

function adviceFor(held: readonly RequestKind[], made: readonly RequestKind[]): string {
  if (held.length === 0) return "with these options it holds back nothing";
  const listed = (key: "priority" | "procedure"): string =>
    `${key === "procedure" ? "do" : key}: ${[...new Set(held.map((kind) => kind[key]))].join(" or ")}`;
  const hasPriority = made.some((kind) => held.some(({ priority }) => priority === kind.priority));
  return hasPriority
    ? `it needs traffic with ${listed("procedure")}`
    : `it needs a group with ${listed("priority")}`;
}
