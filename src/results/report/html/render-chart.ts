import type { Pen } from "../browser/figure-data.js";
import type { Chart } from "../page.js";
import { layOutChart } from "./lay-out-chart.js";
import { inlineJson, type Markup, markup } from "./markup.js";

function legendEntry({ label, colour, width, dash, marker }: Pen): Markup {
  const fill = marker === "open" ? "none" : colour;
  return markup`<button type="button" aria-pressed="true"><svg width="24" height="10"
    stroke="${colour}" aria-hidden="true"><path d="M0 5h24" stroke-width="${width * 1.4}"
    stroke-dasharray="${dash.join(" ") || "none"}"/>${
      marker !== "none" && markup`<circle cx="12" cy="5" r="3.5" fill="${fill}"/>`
    }</svg>${label}</button>`;
}

function columnsFor(panels: number): number {
  return panels <= 4 ? panels : panels % 3 === 0 || panels === 5 ? 3 : 4;
}

export function renderCaption(title: string | undefined, note: string | undefined): Markup {
  return markup`<figcaption>${title !== undefined && markup`<h3>${title}</h3>`}${
    note !== undefined && markup`<p class="note">${note}</p>`
  }</figcaption>`;
}

/** A frame with the chart's data in it, which the page's script draws. */
export function renderChart(chart: Chart): Markup | undefined {
  const data = layOutChart(chart);
  if (data === undefined) return undefined;
  const { pens, panels } = data;
  const isTall = pens.some(({ marker }) => marker !== "none");
  const frames = panels.map(
    ({ title, curves }) => markup`<div>${title !== undefined && markup`<h4>${title}</h4>`}<div
      class="plot${isTall && " tall"}${curves.length === 0 && " empty"}" role="img"
      aria-label="${chart.y.label} against ${chart.x.label}"></div></div>`,
  );
  return markup`<figure class="chart${panels.length > 1 && " wide"}">
    ${renderCaption(chart.title, chart.note)}
    <div class="legend">${pens.map(legendEntry)}</div>
    <div class="panels" style="--columns: ${columnsFor(panels.length)}">${frames}</div>
    <script type="application/json">${inlineJson(data)}</script></figure>`;
}
