export * from "./band.js";
export * from "./experiment.js";
export * from "./paper.js";
export * from "./quantity.js";
export * from "./row.js";
