import { createHash } from "node:crypto";
import type { Page } from "../page.js";
import { ENTRY_MODULE, readAssets } from "./assets.js";
import { inlineJson, Markup, markup } from "./markup.js";
import { renderContent } from "./render-content.js";

function hashOf({ source }: Markup): string {
  return `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
}

/**
 * One HTML file that needs nothing else, and whose policy forbids it to ask for anything. With
 * `updatesPath` it follows the event stream there, on its own server.
 */
export function renderDocument(page: Page, updatesPath?: string): string {
  const { styles, modules } = readAssets();
  const importMap = inlineJson({ imports: modules });
  const start = markup`import "${ENTRY_MODULE}";`;
  const isLive = updatesPath !== undefined;
  const policy = [
    "default-src 'none'",
    `script-src data: ${hashOf(importMap)} ${hashOf(start)}`,
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    ...(isLive ? ["connect-src 'self'"] : []),
  ];
  return markup`<!doctype html><html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${page.title} · stormbed</title><link rel="icon" href="data:,">
    <style>${new Markup(styles)}</style></head>
    <body${isLive && markup` data-updates="${updatesPath}"`}>${
      isLive &&
      markup`<p class="disconnected warning" hidden>The run no longer answers. This is the last
        state that it sent.</p>`
    }<main>${renderContent(page)}</main>
    <script type="importmap">${importMap}</script>
    <script type="module">${start}</script></body></html>`.source;
}
