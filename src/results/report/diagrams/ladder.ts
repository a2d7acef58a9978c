import { capitalised } from "../../format.js";
import { type Markup, markup } from "../html/markup.js";
import { palette } from "../html/palette.js";
import type { Arrow } from "../view/schema.js";

const TIME_WIDTH = 84;
const LANE_PITCH = 230;
const HEAD_HEIGHT = 34;
const ROW_HEIGHT = 24;
const NAS_HEIGHT = 13;

const ACRONYMS = /\b(Rrc|Ue|Nas|Tau|Pdn|Eps|Esm|Emm|Ul|Dl|Mme|Enb|Erab)\b/g;

/** `rrcConnectionRequest` as the standard writes it: RRC Connection Request. */
function spelledOut(message: string): string {
  const words = capitalised(message.replace(/([a-z\d])([A-Z])/g, "$1 $2"));
  return words.replace(ACRONYMS, (word) => word.toUpperCase());
}

/** The device, then the eNodeBs, then the core, each in the order that it first speaks. */
function lanesOf(arrows: readonly Arrow[]): string[] {
  const rank = (lane: string): number => (lane === "ue" ? 0 : lane.startsWith("enb") ? 1 : 2);
  return [...new Set(arrows.flatMap(({ from, to }) => [from, to]))].sort(
    (a, b) => rank(a) - rank(b),
  );
}

function drawArrow({ atMs, message, nas }: Arrow, fromX: number, toX: number, y: number): Markup {
  const back = toX > fromX ? -7 : 7;
  const colour = toX > fromX ? palette.blue : palette.vermilion;
  const middle = (fromX + toX) / 2;
  return markup`<text class="faint" x="${TIME_WIDTH - 14}" y="${y + 4}"
    text-anchor="end">${(atMs / 1_000).toFixed(3)} s</text>
    <path d="M${fromX} ${y}H${toX + back}v-3l${-back} 3l${back} 3v-3" stroke="${colour}"
    fill="${colour}"/><text class="haloed" x="${middle}" y="${y - 5}"
    text-anchor="middle">${spelledOut(message)}</text>${
      nas !== undefined &&
      markup`<text class="haloed" x="${middle}" y="${y + 13}" text-anchor="middle"
        font-weight="bold">${spelledOut(nas)}</text>`
    }`;
}

/** A message sequence chart. Rows are evenly spaced; the time of each stands at its left. */
export function drawLadder(arrows: readonly Arrow[]): Markup {
  const lanes = lanesOf(arrows);
  const xOf = (lane: string): number => TIME_WIDTH + lanes.indexOf(lane) * LANE_PITCH;
  let bottom = HEAD_HEIGHT - 8;
  const rows = arrows.map((arrow) => {
    const y = bottom + ROW_HEIGHT;
    bottom = y + (arrow.nas === undefined ? 0 : NAS_HEIGHT);
    return drawArrow(arrow, xOf(arrow.from), xOf(arrow.to), y);
  });
  const lifelines = lanes.map(
    (lane) => markup`<path d="M${xOf(lane)} 22V${bottom + 12}" stroke="#999"/><text x="${xOf(lane)}"
      y="14" text-anchor="middle" font-weight="bold">${lane === "ue" ? "UE" : lane}</text>`,
  );
  const width = TIME_WIDTH + (lanes.length - 1) * LANE_PITCH + 44;
  return markup`<svg class="ladder" width="${width}" height="${bottom + 14}" role="img"
    aria-label="The traced device's messages">${lifelines}${rows}</svg>`;
}
