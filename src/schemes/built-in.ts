import type { Scheme } from "../nodes/hooks/scheme.js";

export const builtInSchemes: readonly Scheme[] = [];
