import { z } from "zod";
import type { Scheme } from "../../nodes/hooks/scheme.js";
import { CellControl } from "./cell-control.js";
import { QueueWatch } from "./queue-watch.js";

export const adaptive: Scheme = {
  name: "adaptive",
  summary: "Paces machines with standard messages alone, and needs no tuning",
  options: z.strictObject({}),
  controls: () => ["overload-start", "access-barring", "extended-barring"],
  mme: (mme) => new QueueWatch(mme),
  enb: (enb) => new CellControl(enb),
};
