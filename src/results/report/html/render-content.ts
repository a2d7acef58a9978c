import type { Diagram, Page, Section, Verdict } from "../page.js";
import { type Markup, markup } from "./markup.js";
import { renderCaption, renderChart } from "./render-chart.js";
import { renderTable } from "./render-table.js";

const SECTIONS_WITHOUT_MENU_MAX = 3;

function renderVerdict({ tone, text, details = [] }: Verdict): Markup {
  const items = details.map((detail) => markup`<li>${detail}</li>`);
  return markup`<div class="verdict ${tone}"><strong>${text}</strong>${
    items.length > 0 && markup`<ul>${items}</ul>`
  }</div>`;
}

function renderDiagram({ title, note, drawing }: Diagram): Markup {
  return markup`<figure class="diagram">${renderCaption(title, note)}<div
    class="scroll">${drawing}</div></figure>`;
}

function renderSection({ text, ...section }: Section): Markup | undefined {
  const tables = (section.tables ?? []).filter(({ rows }) => rows.length > 0).map(renderTable);
  const figures = [
    ...(section.charts ?? []).flatMap((chart) => renderChart(chart) ?? []),
    ...(section.diagrams ?? []).map(renderDiagram),
  ];
  const isTextAlone = text !== undefined && Object.keys(section).length === 1;
  if (tables.length + figures.length === 0 && !isTextAlone) return undefined;
  return markup`${text !== undefined && markup`<p>${text}</p>`}${
    tables.length > 0 && markup`<div class="tables">${tables}</div>`
  }${figures.length > 0 && markup`<div class="figures">${figures}</div>`}`;
}

/** What goes inside `<main>`. The tables can be read without the script. */
export function renderContent({ title, facts = [], verdict, sections }: Page): Markup {
  const shown = sections.flatMap((section, at) => {
    const body = renderSection(section);
    return body === undefined ? [] : [{ id: `section-${at + 1}`, heading: section.title, body }];
  });
  const menu = shown.map(({ id, heading }) => markup`<a href="#${id}">${heading}</a>`);
  return markup`<header><h1>${title}</h1><p class="facts">${facts.join(" · ")}</p>
    ${verdict && renderVerdict(verdict)}
    ${shown.length > SECTIONS_WITHOUT_MENU_MAX && markup`<nav>${menu}</nav>`}</header>
    ${shown.map(
      ({ id, heading, body }) => markup`<section id="${id}"><h2>${heading}</h2>${body}</section>`,
    )}
    <footer>Made by stormbed. Point at a chart to read it, drag to zoom, double-click to zoom out,
    and click a legend entry to hide its curve.</footer>`;
}
