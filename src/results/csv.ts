import { stringify } from "csv-stringify/sync";

export type CsvCell = string | number | boolean | null | undefined;

/** A spreadsheet runs text that starts like this as a formula. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;

/** Text stays text when a spreadsheet opens the file; numbers, negative ones too, stay numbers. */
export function toCsv(rows: readonly (readonly CsvCell[])[]): string {
  return stringify([...rows], {
    cast: { string: (text) => (FORMULA.test(text) ? `'${text}` : text), boolean: String },
  });
}
