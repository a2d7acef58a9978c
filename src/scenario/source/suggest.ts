import { distance } from "fastest-levenshtein";

const LISTED_MAX = 20;
const SHOWN_LENGTH_MAX = 60;

const fold = (word: string): string => word.toLowerCase().replace(/[-_ ]/g, "");

/** The known word that `word` is most likely a slip for, if any is near enough. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const typed = fold(word.slice(0, 100));
  let best: string | undefined;
  let bestDistance = Math.max(typed.length > 3 ? 2 : 1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of known) {
    const apart = distance(typed, fold(candidate));
    if (apart < Math.min(bestDistance, typed.length, candidate.length))
      [best, bestDistance] = [candidate, apart];
  }
  const sharesStem = (other: string): boolean =>
    Math.min(other.length, typed.length) >= 3 &&
    (other.startsWith(typed) || typed.startsWith(other));
  return best ?? known.find((candidate) => sharesStem(fold(candidate)));
}

/** The fix for a word that is not one of `known`. */
export function suggest(word: string, known: readonly string[]): string {
  const match = nearest(word, known);
  if (match !== undefined) return `did you mean ${match}?`;
  if (known.length === 0) return "there are none to choose from here";
  const more = known.length > LISTED_MAX ? ` and ${known.length - LISTED_MAX} more` : "";
  return `choose from ${known.slice(0, LISTED_MAX).join(", ")}${more}`;
}

/** A user's value, short and with no control characters, for a message. */
export function show(value: unknown): string {
  if (value === null || value === undefined) return "nothing";
  if (typeof value === "number") return String(value);
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "a map";
  const text = JSON.stringify(value);
  return text.length > SHOWN_LENGTH_MAX ? `${text.slice(0, SHOWN_LENGTH_MAX)}..."` : text;
}
