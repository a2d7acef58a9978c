import type { Scheme } from "../nodes/hooks/scheme.js";
import { delayShedding } from "./delay-shedding/scheme.js";
import { overloadStart } from "./overload-start/scheme.js";

export const builtInSchemes: readonly Scheme[] = [overloadStart, delayShedding];
