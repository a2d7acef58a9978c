import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { normalize, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Jiti, JitiOptions, ModuleCache, TransformOptions } from "jiti";
import * as zod from "zod";
import * as schemeApi from "../schemes/api.js";

/** Gives a module's exports. The modules that one of these loads share their imports. */
export type ImportModule = (file: string) => Promise<unknown>;

const OWN_FOLDER = fileURLToPath(new URL("..", import.meta.url));
const ES_SYNTAX = /(?:^|[;}])\s*(?:import|export)[\s{*"']/m;

/** stormbed's own modules, which every copy of a user's shares. */
const ownModules: ModuleCache = {};
/** Translating takes far longer than running, so each file's last translation is kept. */
const translations = new Map<string, { readonly source: string; readonly code: string }>();
let translator: Jiti | undefined;

function ownEntryPoint(): string {
  const built = `${OWN_FOLDER}index.js`;
  return existsSync(built) ? built : built.replace(/js$/, "ts");
}

const isOwn = (file: string): boolean => normalize(file).startsWith(OWN_FOLDER);
const isInPackage = (file: string): boolean => normalize(file).includes(`${sep}node_modules${sep}`);

/**
 * Runs a user's modules as often as asked, each time with no state left from the last, and from
 * the text that it first read. They may import `stormbed` and `zod` without having installed them.
 */
export class ModuleLoader {
  private readonly sources = new Map<string, string>();

  /** `files` are all that the modules import, as far as that is known. */
  async startAfresh(files: readonly string[]): Promise<ImportModule> {
    const { createJiti } = await import("jiti");
    const options: JitiOptions = { fsCache: false, moduleCache: false, interopDefault: false };
    const plain = (translator ??= createJiti(import.meta.url, options));
    const jiti = createJiti(import.meta.url, {
      ...options,
      alias: { stormbed: ownEntryPoint() },
      virtualModules: { zod, "stormbed/scheme": schemeApi },
      transform: (wanted) => ({ code: this.translate(plain, wanted) }),
    });
    // jiti leaves JSON to Node's `require`.
    const required = createRequire(import.meta.url).cache;
    for (const file of files) if (file.endsWith(".json")) Reflect.deleteProperty(required, file);

    const loaded: ModuleCache = {};
    const run = (filename: string): unknown => {
      const source = this.sourceOf(filename);
      const async =
        !filename.endsWith(".cjs") && (!filename.endsWith(".js") || ES_SYNTAX.test(source));
      const exports = jiti.evalModule(source, { filename, cache, async, forceTranspile: true });
      // As in Node, a CommonJS module is its own default export.
      const members = Object(exports) as object;
      if (!async && !("default" in members)) {
        Reflect.defineProperty(members, "default", { value: exports });
      }
      return exports;
    };
    // jiti would leave JavaScript to Node, which runs a module only once. So the cache claims to
    // hold every such file of the user's, and runs it when its exports are asked for.
    const cache: ModuleCache = new Proxy(loaded, {
      get(_, file: string) {
        if (isOwn(file)) return ownModules[file];
        if (file in loaded || isInPackage(file) || !/\.[cm]?js$/.test(file)) return loaded[file];
        return Object.defineProperty({}, "exports", { get: () => run(file) });
      },
      set: (_, file: string, module) =>
        Reflect.set(isOwn(file) ? ownModules : loaded, file, module),
    });
    return (file) => {
      const filename = file.replaceAll(sep, "/");
      return Promise.resolve(loaded[filename]?.exports ?? run(filename));
    };
  }

  private sourceOf(file: string): string {
    const source = this.sources.get(file) ?? readFileSync(file, "utf8");
    this.sources.set(file, source);
    return source;
  }

  private translate(plain: Jiti, wanted: TransformOptions): string {
    const { filename = "", async } = wanted;
    const source = this.sourceOf(filename);
    const key = `${String(async)} ${filename}`;
    let known = translations.get(key);
    if (known?.source !== source) {
      known = { source, code: plain.transform({ ...wanted, source }) };
      translations.set(key, known);
    }
    return known.code;
  }
}
