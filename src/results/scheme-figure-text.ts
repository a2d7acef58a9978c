import { formatFigure, formatMs, formatPercent } from "./format.js";

/** By the words in a figure's name that give its unit. */
const UNITS: readonly (readonly [RegExp, (value: number) => string])[] = [
  [/Ms(?![a-z])/, formatMs],
  [/Seconds(?![a-z])/, (seconds) => formatMs(1_000 * seconds)],
  [/PerSecond(?![a-z])/, (rate) => `${rounded(rate)}/s`],
  [/Percent(?![a-z])/, (percent) => formatPercent(percent / 100)],
];

function rounded(value: number): string {
  return formatFigure(Number.isInteger(value) ? value : Number(value.toPrecision(3)));
}

/** `feedbackDelayMsMean` and 0.64235 give "feedback delay mean" and "0.64 ms". */
export function schemeFigureText(
  name: string,
  value: number | null,
): { label: string; text: string } {
  const [unit, format = rounded] = UNITS.find(([pattern]) => pattern.test(name)) ?? [];
  const words = (unit ? name.replace(unit, "") : name).replace(/(?<=[a-z\d])(?=[A-Z])/g, " ");
  return { label: words.toLowerCase(), text: value === null ? "not measured" : format(value) };
}
