import { availableParallelism, cpus, totalmem, type } from "node:os";

export function count(value) {
  return Math.round(value).toLocaleString("en-US");
}

export function markdownTable(head, rows) {
  return [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

export function hardware() {
  const processor = `${availableParallelism()} logical cores of ${cpus()[0]?.model.trim()}`;
  return `${processor}, ${count(totalmem() / 2 ** 30)} GiB, ${type()}, Node ${process.versions.node}`;
}

function rowOf({ measure, result, value, reach, aim, format }, sign, holds) {
  const target = (limit) =>
    limit === undefined
      ? ""
      : `${sign} ${format(limit)}: ${holds(value, limit) ? "met" : "MISSED"}`;
  return [measure, result, target(reach), target(aim)];
}

/** A row whose `value` should be `reach` or more, and at best `aim` or more. NaN meets neither. */
export function atLeast(row) {
  return rowOf(row, "≥", (value, limit) => value >= limit);
}

export function atMost(row) {
  return rowOf(row, "≤", (value, limit) => value <= limit);
}
