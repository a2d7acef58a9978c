import { palette } from "../html/palette.js";
import type { Layer } from "../view/schema.js";

export const LAYER_COLOURS: Readonly<Record<Layer, string>> = {
  service: palette.grey,
  pgw: palette.vermilion,
  sgw: palette.orange,
  site: palette.blue,
  pool: palette.blue,
  shield: palette.orange,
  enb: palette.green,
  swarm: palette.purple,
};
