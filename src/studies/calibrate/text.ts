import { type Colours, wrap } from "../../results/terminal/style.js";
import { paint, toTerminal } from "../text-table.js";
import { limitsTable, verdictOf } from "./page.js";
import type { Calibration, Fitting } from "./result.js";

function hasModel(calibration: Calibration): calibration is Calibration & Fitting {
  return calibration.model !== undefined;
}

export function calibrationText(calibration: Calibration, colours: Colours): string[] {
  if (!hasModel(calibration)) return ["Interrupted, so no model was written."];
  const { tone, text } = verdictOf(calibration);
  const { file, caveats } = calibration;
  return [
    toTerminal(limitsTable(calibration), colours),
    [
      paint(wrap(`${text}.`, ""), tone, colours),
      ...caveats.map((caveat) => wrap(`  ${caveat}`, "    ")),
    ].join("\n"),
    `Wrote ${file}. To ask it about any storm: stormbed run ${file} --virtual`,
  ];
}
