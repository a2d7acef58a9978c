import picocolors from "picocolors";

export type Colours = ReturnType<typeof picocolors.createColors>;

export const COLUMNS_MAX = 100;

/** Colour only on a terminal, and never with `NO_COLOR`. */
export function coloursFor(stream: NodeJS.WriteStream): Colours {
  return picocolors.createColors(stream.isTTY && !process.env.NO_COLOR && stream.hasColors());
}

/** Breaks plain text at spaces. Later lines start with `indent`. */
export function wrap(text: string, indent: string, width = COLUMNS_MAX): string {
  const [first = "", ...words] = text.split(/(?<=\S) (?=\S)/);
  const lines = [first];
  for (const word of words) {
    const line = lines.pop() ?? "";
    if (line.length + 1 + word.length <= width) lines.push(`${line} ${word}`);
    else lines.push(line, indent + word);
  }
  return lines.join("\n");
}
