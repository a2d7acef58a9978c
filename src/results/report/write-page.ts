import { writeAtomically } from "../run-folder.js";
import { renderDocument } from "./html/render-document.js";
import type { Page } from "./page.js";

/** Writes `page` as one self-contained HTML file, whole or not at all. */
export async function writePage(file: string, page: Page): Promise<void> {
  await writeAtomically(file, renderDocument(page));
}
