import { beta, exponential, instant, periodic, uniform } from "./batch-shapes.js";
import { constant, poisson, ramp } from "./rate-shapes.js";
import type { Shape } from "./shape.js";
import { trace } from "./trace-shape.js";

/** By the name that `shape:` takes. */
export const shapes: ReadonlyMap<string, Shape> = new Map(
  Object.entries<Shape>({
    instant,
    uniform,
    beta,
    constant,
    poisson,
    ramp,
    periodic,
    exponential,
    trace,
  }),
);
