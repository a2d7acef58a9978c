import type { Scheme } from "./api.js";
import { acb } from "./acb/scheme.js";
import { adaptive } from "./adaptive/scheme.js";
import { admme } from "./admme/scheme.js";
import { aimd } from "./aimd/scheme.js";
import { aimdCore } from "./aimd-core/scheme.js";
import { congestionRelease } from "./congestion-release/scheme.js";
import { delayShedding } from "./delay-shedding/scheme.js";
import { nasBackoff } from "./nas-backoff/scheme.js";
import { grantTime } from "./grant-time/scheme.js";
import { groupPaging } from "./group-paging/scheme.js";
import { overloadStart } from "./overload-start/scheme.js";

export const builtInSchemes: readonly Scheme[] = [
  overloadStart,
  delayShedding,
  aimd,
  acb,
  aimdCore,
  groupPaging,
  adaptive,
  nasBackoff,
  congestionRelease,
  grantTime,
  admme,
];
