import type { Paper, Suite } from "../contract/index.js";
import { finiteMme } from "./finite-mme.js";
import { unlimitedMme } from "./unlimited-mme.js";

function suite({ continuous }: { readonly continuous: boolean }): Suite {
  const storms = finiteMme(continuous);
  return {
    seeds: { normal: 20, quick: 1 },
    experiments: [...unlimitedMme.experiments, ...storms.experiments],
    rows: [...unlimitedMme.rows, ...storms.rows],
    figures: [...unlimitedMme.figures, ...storms.figures],
  };
}

export const paper: Paper = {
  citation:
    "Kim and Kim, Technical Trend and Improvement of Congestion Control for Machine-to-Machine Communications in 3GPP LTE-A Systems",
  standard: suite({ continuous: false }),
  full: suite({ continuous: true }),
};
