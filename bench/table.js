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
