import { drawLadder } from "../diagrams/ladder.js";
import { drawNetwork } from "../diagrams/network.js";
import { drawSiteTree } from "../diagrams/site-tree.js";
import type { Diagram, Section } from "../page.js";
import { alike, type Column, distinct } from "./column.js";

/** A ladder or a large tree takes some 70 kB. */
const DIAGRAMS_OF_A_KIND_MAX = 8;

function firstOf(diagrams: readonly Diagram[]): Diagram[] {
  const leftOut = diagrams.length - DIAGRAMS_OF_A_KIND_MAX;
  return diagrams.slice(0, DIAGRAMS_OF_A_KIND_MAX).map((diagram, at) => {
    if (leftOut <= 0 || at < DIAGRAMS_OF_A_KIND_MAX - 1) return diagram;
    return { ...diagram, note: `${diagram.note ?? ""} ${leftOut} more are not drawn.` };
  });
}

function titled(title: string, label: string | undefined): string {
  return label === undefined ? title : `${title}: ${label}`;
}

export function topologyDiagrams(columns: readonly Column[]): Diagram[] {
  const networks = alike(columns, ({ view: { topology } }) =>
    JSON.stringify([topology.boxes, topology.edges]),
  ).map(({ first, label }) => ({
    title: titled("Nodes and links", label),
    drawing: drawNetwork(first.view.topology),
  }));
  const trees = alike(columns, ({ view }) => JSON.stringify(view.topology.sites))
    .filter(({ first }) => first.view.topology.sites.length > 0)
    .map(({ first, label }) => ({
      title: titled("Site tree", label),
      note: "A site's area is its share of the UEs that are registered at the end.",
      drawing: drawSiteTree(first.view.topology.sites),
    }));
  return [...firstOf(networks), ...firstOf(trees)];
}

function ladderDiagrams(columns: readonly Column[]): Diagram[] {
  const traced = columns.filter(({ view }) => view.ladder.arrows.length > 0);
  return firstOf(
    traced.map(({ label, view: { ladder } }) => ({
      title: label,
      note: `${ladder.isCut ? "The first " : ""}${ladder.arrows.length} messages. NAS is in bold.`,
      drawing: drawLadder(ladder.arrows),
    })),
  );
}

export function ladderSection(columns: readonly Column[]): Section {
  const [title, diagrams] = ["Message ladder", ladderDiagrams(columns)];
  const imsis = distinct(columns.flatMap(({ view }) => view.ladder.imsi ?? [])).join(", ");
  if (imsis === "") return { title, diagrams };
  if (diagrams.length > 0) return { title, text: `IMSI ${imsis}.`, diagrams };
  return { title, text: `IMSI ${imsis} sent and received nothing in this run.` };
}
