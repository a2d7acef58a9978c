import { InputError } from "../../kernel/input-error.js";
import { formatPath, type Path, type Place } from "./tree.js";

const SHOWN_MAX = 100;

interface Entry {
  readonly place: Place;
  readonly text: string;
  readonly variants: Set<string>;
}

/** What is wrong with a scenario. A mistake that several variants inherit is listed once. */
export class Problems {
  /** The variant that is being checked. */
  variant: string | undefined;
  private readonly entries = new Map<string, Entry>();

  add(place: Place, path: Path, message: string): void {
    const where = place.line === undefined ? place.source : `${place.source}:${place.line}`;
    const text = [where, formatPath(path), message]
      .filter((part) => part !== "")
      .join(": ")
      .replace(/[^\P{Cc}\n]/gu, "?");
    const entry = this.entries.get(text) ?? { place, text, variants: new Set() };
    if (this.variant !== undefined) entry.variants.add(this.variant);
    this.entries.set(text, entry);
  }

  /** In order of line. Those that only some of the variants have say which. */
  lines(variantCount = 0): string[] {
    return [...this.entries.values()]
      .sort((a, b) => (a.place.line ?? 0) - (b.place.line ?? 0))
      .map(({ text, variants }) =>
        variants.size > 0 && variants.size < variantCount
          ? `${text} (in variant ${[...variants].join(", ")})`
          : text,
      );
  }

  throwIfAny(variantCount = 0): void {
    const lines = this.lines(variantCount);
    if (lines.length === 0) return;
    if (lines.length === 1) throw new InputError(lines.join(""));
    const shown = lines.slice(0, SHOWN_MAX);
    if (lines.length > SHOWN_MAX) shown.push(`and ${lines.length - SHOWN_MAX} more`);
    throw new InputError([`the scenario has ${lines.length} errors`, ...shown].join("\n  "));
  }
}
