import { type Markup, markup } from "../html/markup.js";
import { LAYERS, type Topology } from "../view/schema.js";
import { LINK_NAMES } from "../view/topology.js";
import { LAYER_COLOURS } from "./layers.js";

const WIDTH = 520;
const BOX = { width: 104, height: 28, pitch: 118 };
const ROW_PITCH = 76;
const TOP = 44;

type Box = Topology["boxes"][number] & { readonly row: number; readonly x: number };

function place(boxes: Topology["boxes"]): Box[] {
  const layers = LAYERS.filter((layer) => boxes.some((box) => box.layer === layer));
  return boxes.map((box) => {
    const row = boxes.filter(({ layer }) => layer === box.layer);
    const x = WIDTH / 2 + 20 + (row.indexOf(box) - (row.length - 1) / 2) * BOX.pitch;
    return { ...box, row: layers.indexOf(box.layer), x };
  });
}

function yOf(row: number): number {
  return TOP + row * ROW_PITCH;
}

function drawBox({ layer, label, nodes, row, x }: Box): Markup {
  const sheet = (offset: number, fill: string, opacity = 1): Markup =>
    markup`<rect x="${x - BOX.width / 2 + offset}" y="${yOf(row) - BOX.height / 2 - offset}"
      width="${BOX.width}" height="${BOX.height}" rx="3" fill="${fill}" fill-opacity="${opacity}"
      stroke="${LAYER_COLOURS[layer]}"/>`;
  return markup`${(nodes > 1 ? [6, 3, 0] : [0]).map((offset) => sheet(offset, "#fff"))}
    ${sheet(0, LAYER_COLOURS[layer], 0.13)}
    <text x="${x}" y="${yOf(row) + 4}" text-anchor="middle">${label}</text>`;
}

/** A line between rows, a dashed arc within a row, and a loop within a box of many nodes. */
function drawEdge(kind: string, from: Box, to: Box, isNamed: boolean): Markup {
  const [fromY, toY, half] = [yOf(from.row), yOf(to.row), BOX.height / 2];
  if (from.row !== to.row)
    return markup`<path d="M${from.x} ${fromY + half}L${to.x} ${toY - half}"/>`;
  const name = LINK_NAMES.get(kind) ?? kind;
  const label = (x: number, y: number): Markup | false =>
    isNamed && markup`<text class="faint haloed" x="${x}" y="${y}">${name}</text>`;
  if (from === to) {
    const right = from.x + BOX.width / 2;
    return markup`<path d="M${right} ${fromY - 9}c40 -8 40 24 0 16" stroke-dasharray="3 2"/>
      ${label(right + 36, fromY + 3)}`;
  }
  const rise = 12 + (12 * (to.x - from.x)) / BOX.pitch;
  return markup`<path d="M${from.x} ${fromY - half}q${(to.x - from.x) / 2} ${-rise} ${to.x - from.x} 0"
    stroke="${LAYER_COLOURS[from.layer]}" stroke-dasharray="3 2"/>${label((from.x + to.x) / 2 - 9, fromY - half - rise / 2 + 4)}`;
}

/** The nodes in rows by their role. Links that pass a row, as in a site tree, are not drawn. */
export function drawNetwork({ boxes, edges }: Topology): Markup {
  const placed = place(boxes);
  const named = new Set<string>();
  const kindsBelow = new Map<number, Set<string>>();
  const lines = edges.map(({ kind, ...ends }) => {
    const [from, to] = [placed[ends.from], placed[ends.to]];
    if (from === undefined || to === undefined || to.row - from.row > 1) return false;
    if (from.row !== to.row)
      kindsBelow.set(from.row, (kindsBelow.get(from.row) ?? new Set<string>()).add(kind));
    const isNamed = from.row === to.row && !named.has(kind);
    if (isNamed) named.add(kind);
    return drawEdge(kind, from, to, isNamed);
  });
  const left = Math.min(...placed.map(({ x }) => x)) - BOX.width / 2;
  const kinds = [...kindsBelow].map(
    ([row, below]) =>
      markup`<text class="faint" x="${left - 4}" text-anchor="end" y="${yOf(row + 0.5) + 4}">${[...below].map((kind) => LINK_NAMES.get(kind) ?? kind).join(", ")}</text>`,
  );
  const height = yOf(placed.at(-1)?.row ?? 0) + BOX.height;
  return markup`<svg width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img"
    aria-label="The nodes and their links"><g fill="none" stroke="#777">${lines}</g>${kinds}
    ${placed.map(drawBox)}</svg>`;
}
