import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** The compiled browser code. This path reaches it from `src/` and from `dist/` alike. */
const BROWSER_FOLDER = new URL("../../../../dist/results/report/browser/", import.meta.url);
const SIBLING_IMPORT = /\bfrom "\.\/([\w-]+\.js)"/g;

export const ENTRY_MODULE = "main.js";

export interface Assets {
  readonly styles: string;
  /** For an import map: every module of the page, as a data URL. */
  readonly modules: Readonly<Record<string, string>>;
}

function readUplot(file: string): string {
  return readFileSync(createRequire(import.meta.url).resolve(`uplot/${file}`), "utf8");
}

function readBrowserFile(name: string): string {
  return readFileSync(new URL(name, BROWSER_FOLDER), "utf8");
}

function dataUrl(script: string): string {
  return `data:text/javascript;base64,${Buffer.from(script).toString("base64")}`;
}

export function readAssets(): Assets {
  const uplot = `/*! ${readUplot("LICENSE")} */\n${readUplot("dist/uPlot.iife.min.js")}`;
  const modules: Record<string, string> = { uplot: dataUrl(`${uplot}\nexport default uPlot;`) };
  const names = new Set([ENTRY_MODULE]);
  for (const name of names) {
    // A data URL has no folder, so its imports go by the bare names in the map.
    const script = readBrowserFile(name).replace(SIBLING_IMPORT, (_, sibling: string) => {
      names.add(sibling);
      return `from "${sibling}"`;
    });
    modules[name] = dataUrl(script);
  }
  return { styles: readUplot("dist/uPlot.min.css") + readBrowserFile("report.css"), modules };
}
