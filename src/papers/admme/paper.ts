import type { Paper } from "../contract/index.js";
import { full } from "./full.js";
import { standard } from "./standard.js";

export const paper: Paper = {
  citation:
    "Kominami, Iwai, Shimonishi and Murata, A control method for autonomous mobility management systems toward 5G mobile networks",
  standard,
  full,
};
