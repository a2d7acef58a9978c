import { z } from "zod";
import type { Scheme } from "../api.js";
import { CellControl } from "./cell-control.js";
import { mmePart } from "./mme-part.js";

export const adaptive: Scheme = {
  name: "adaptive",
  summary: "Paces machines and attaches with standard messages alone, and needs no tuning",
  options: z.strictObject({}),
  controls: () => ["overload-start", "access-barring", "extended-barring"],
  canHoldBack: ({ cause }) => cause !== "emergency" && cause !== "high-priority",
  mme: mmePart,
  enb: (enb) => new CellControl(enb),
};
