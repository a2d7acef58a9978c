import { formatNumber } from "../browser/numbers.js";
import { type Markup, markup } from "../html/markup.js";
import type { Layer, Topology } from "../view/schema.js";
import { LAYER_NAMES } from "../view/topology.js";
import { LAYER_COLOURS } from "./layers.js";

type DrawnSite = Topology["sites"][number];

const SIZE = 480;
const LEGEND_HEIGHT = 24;
const RINGS: readonly (readonly [Layer, number])[] = [
  ["pgw", 0],
  ["sgw", 105],
  ["site", 205],
];
/** The radius of a site that holds every UE. */
const FULL_RADIUS = 34;
const NAMED_SITES_MAX = 30;

/** Spaces the leaves evenly round the circle, with each parent amid its children. */
function turnsOf(sites: readonly DrawnSite[]): Map<string, number> {
  const childrenOf = (name?: string): DrawnSite[] => sites.filter(({ parent }) => parent === name);
  const leaves = sites.filter(({ name }) => childrenOf(name).length === 0).length;
  const turns = new Map<string, number>();
  let nextLeaf = 0;
  const visit = ({ name }: DrawnSite, depth: number): void => {
    const firstLeaf = nextLeaf;
    if (depth < RINGS.length) for (const child of childrenOf(name)) visit(child, depth + 1);
    if (nextLeaf === firstLeaf) nextLeaf++;
    turns.set(name, (firstLeaf + nextLeaf) / 2 / leaves);
  };
  for (const root of childrenOf(undefined)) visit(root, 1);
  return turns;
}

/** The tree in rings. Each site's area is its share of the registered UEs. */
export function drawSiteTree(sites: readonly DrawnSite[]): Markup {
  const turns = turnsOf(sites);
  const roots = sites.filter(({ layer }) => layer === "pgw").length;
  const positionOf = ({ name, layer }: DrawnSite): { x: number; y: number } => {
    const ring = layer === "pgw" && roots > 1 ? 40 : (new Map(RINGS).get(layer) ?? 0);
    const angle = 2 * Math.PI * (turns.get(name) ?? 0);
    return { x: SIZE / 2 + ring * Math.sin(angle), y: SIZE / 2 - ring * Math.cos(angle) };
  };
  const registeredIn = (part: readonly DrawnSite[]): number =>
    part.reduce((total, { registered }) => total + registered, 0);
  const everyone = Math.max(1, registeredIn(sites));

  const branches = sites.map((site) => {
    const parent = sites.find(({ name }) => name === site.parent);
    if (parent === undefined) return false;
    const [from, to] = [positionOf(site), positionOf(parent)];
    return markup`M${from.x} ${from.y}L${to.x} ${to.y}`;
  });
  const discs = sites.map((site) => {
    const { x, y } = positionOf(site);
    const colour = LAYER_COLOURS[site.layer];
    const radius = Math.max(2, FULL_RADIUS * Math.sqrt(site.registered / everyone));
    const isNamed = site.layer !== "site" || sites.length <= NAMED_SITES_MAX;
    return markup`<circle cx="${x}" cy="${y}" r="${radius}" stroke="${colour}"
      fill="${site.registered > 0 ? colour : "#fff"}"><title>${site.name}:
      ${formatNumber(site.registered)} UEs</title></circle>${
        isNamed &&
        markup`<text class="faint haloed" x="${x}" y="${y + radius + 12}"
          text-anchor="middle">${site.name}</text>`
      }`;
  });
  const legend = RINGS.map(([layer], at) => {
    const registered = registeredIn(sites.filter((site) => site.layer === layer));
    return markup`<circle cx="${6 + at * 158}" cy="${-12}" r="5" fill="${LAYER_COLOURS[layer]}"/>
      <text x="${16 + at * 158}" y="${-8}">${LAYER_NAMES[layer]}: ${formatNumber(registered)} UEs</text>`;
  });
  return markup`<svg width="${SIZE}" height="${SIZE + LEGEND_HEIGHT}" role="img"
    viewBox="0 ${-LEGEND_HEIGHT} ${SIZE} ${SIZE + LEGEND_HEIGHT}" aria-label="The site tree">
    <path d="${branches}" stroke="#bbb" stroke-width="0.7"/>${discs}${legend}</svg>`;
}
