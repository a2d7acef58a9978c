import { wrap, type Colours } from "../../results/terminal/style.js";
import { paint } from "../text-table.js";
import { describeCapacity } from "./page.js";
import type { Capacity } from "./result.js";

export function capacityText(capacity: Capacity, colours: Colours): string[] {
  return Object.entries(capacity.variants).map(([variant, found]) => {
    const { tone, text, details } = describeCapacity(capacity, found);
    const lines = details.map((detail) => wrap(`  ${detail}`, "  "));
    return [paint(wrap(`${variant}: ${text}`, "  "), tone, colours), ...lines].join("\n");
  });
}
