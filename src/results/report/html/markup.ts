/** HTML that is safe to send. Only the `markup` tag makes it from anything that a user wrote. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | undefined | false | readonly Part[];

function sourceOf(part: Part): string {
  if (part === undefined || part === false) return "";
  if (part instanceof Markup) return part.source;
  if (typeof part === "object") return part.map(sourceOf).join("");
  if (typeof part === "number") return String(Number(part.toFixed(2)));
  return part.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template tag that escapes every string put into it. Numbers are taken for coordinates. */
export function markup(literals: TemplateStringsArray, ...parts: readonly Part[]): Markup {
  return new Markup(
    literals.map((literal, at) => literal.replace(/\n\s*/g, " ") + sourceOf(parts[at])).join(""),
  );
}

/** JSON for the inside of a `<script>` element, which no string in it can close. */
export function inlineJson(value: unknown): Markup {
  return new Markup(JSON.stringify(value).replaceAll("<", "\\u003c"));
}
