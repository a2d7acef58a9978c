import type { Plmn } from "../../protocol/identities.js";
import { deriveOpc } from "../../protocol/security/milenage.js";
import { Subscribers, type SubscriberRecord } from "../../protocol/subscribers.js";
import { limits } from "../limits.js";
import { show } from "../source/suggest.js";
import { roundedIdentity } from "./device-column.js";
import { lineError, RowErrors } from "./rows.js";
import { openTable, unusedColumns, type Table } from "./table.js";

const HEADINGS = {
  imsi: ["imsi", "supi"],
  k: ["k", "key", "ki", "authkey", "secretkey"],
  opc: ["opc", "opckey"],
  op: ["op", "opkey"],
  opOrOpc: ["opopc"],
  opType: ["optype"],
  amf: ["amf"],
  sqn: ["sqn"],
  usimSqn: ["usimsqn"],
  algorithm: ["auth", "algorithm", "algo"],
  qci: ["qci"],
} as const;

type Column = keyof typeof HEADINGS;
type Columns = Table<Column>["columns"];

/** TS 33.401 6.1.1. */
const AMF_SEPARATION_BIT = 0x8000;

const SRSEPC_WIDTH = 10;
const SRSEPC: Columns = {
  algorithm: 1,
  imsi: 2,
  k: 3,
  opType: 4,
  opOrOpc: 5,
  amf: 6,
  sqn: 7,
  qci: 8,
};

const EXPECTED =
  "a subscriber list has a header such as imsi,k,opc, or the 10 columns of srsepc's user_db.csv";

const ALGORITHMS = new Map<string, SubscriberRecord["algorithm"]>([
  ["", "milenage"],
  ["mil", "milenage"],
  ["milenage", "milenage"],
  ["xor", "xor"],
]);

export interface SubscriberList {
  readonly records: readonly SubscriberRecord[];
  readonly warnings: readonly string[];
}

/** What is wrong with one row. */
class RowProblem extends Error {}

function fail(message: string): never {
  throw new RowProblem(message);
}

function imsiOf(text: string, { mcc, mnc }: Plmn): string {
  const digits = text.replace(/^imsi-?|[.,]0$/gi, "").replace(/[\s-]/g, "");
  if (!/^\d{6,15}$/.test(digits)) {
    fail(roundedIdentity(text) ?? `the IMSI ${show(text)} is not 6 to 15 digits; correct it`);
  }
  // A spreadsheet drops the zeros of a test network's 001-01, which the PLMN gives back.
  const padded = digits.padStart(15, "0");
  if (padded.startsWith(mcc + mnc)) return padded;
  if (digits.startsWith(mcc + mnc) || /^[02-79]\d{13}|^\d{15}/.test(digits)) return digits;
  return fail(
    `the IMSI ${digits} is short, and may have lost leading zeros in a spreadsheet; write all its digits, or set network.plmn to the network that it is from`,
  );
}

/** Keys are secrets, so no message repeats one. */
function keyOf(name: string, text: string): Uint8Array {
  const hex = text.replace(/^0x|[\s:-]/gi, "");
  if (/^[\da-f]{32}$/i.test(hex)) return Buffer.from(hex, "hex");
  const found = /^[\da-f]*$/i.test(hex) ? `has ${hex.length}` : "has other characters";
  return fail(roundedIdentity(text) ?? `${name} must be 32 hex digits, but ${found}; correct it`);
}

function hexOf(name: string, text: string, digitsMax: number): number | undefined {
  if (text === "") return undefined;
  const hex = text.replace(/^0x|[.,]0$/gi, "");
  if (/^[\da-f]+$/i.test(hex) && hex.length <= digitsMax) return parseInt(hex, 16);
  const expected = `${name} ${show(text)} is not up to ${digitsMax} hex digits; correct it`;
  return fail(roundedIdentity(text) ?? expected);
}

function opcOf(cell: (column: Column) => string, k: Uint8Array): Uint8Array {
  const type = cell("opType").toLowerCase();
  if (type === "" && cell("opOrOpc") === "") {
    if (cell("opc") !== "" || cell("op") === "") return keyOf("OPc", cell("opc"));
    return deriveOpc(k, keyOf("OP", cell("op")));
  }
  const text = cell("opOrOpc") || cell("opc") || cell("op");
  if (type === "opc") return keyOf("OPc", text);
  if (type === "op") return deriveOpc(k, keyOf("OP", text));
  return fail(`the OP type ${show(cell("opType"))} is not known; write op or opc`);
}

function recordOf(cells: readonly string[], columns: Columns, plmn: Plmn): SubscriberRecord {
  const cell = (column: Column): string => cells[columns[column] ?? -1] ?? "";
  const imsi = imsiOf(cell("imsi"), plmn);
  const algorithm =
    ALGORITHMS.get(cell("algorithm").toLowerCase()) ??
    fail(`the algorithm ${show(cell("algorithm"))} is not known; write mil or xor`);
  const qci = cell("qci") === "" ? undefined : Number(cell("qci").replace(/[.,]0$/, ""));
  if (qci !== undefined && !(Number.isInteger(qci) && qci >= 1 && qci <= 254)) {
    fail(`the QCI ${show(cell("qci"))} is not a number from 1 to 254; correct it`);
  }
  const generated = new Subscribers([{ count: 1, firstImsi: imsi }]).recordOf(0);
  const k = columns.k === undefined ? generated.k : keyOf("the key", cell("k"));
  const needsOpc = columns.k !== undefined && algorithm === "milenage";
  const hasOpc = cell("opOrOpc") + cell("opc") + cell("op") !== "";
  if (needsOpc && !hasOpc) fail("Milenage needs an OP or OPc; add it in a column opc or op");
  return {
    imsi,
    k,
    opc: hasOpc ? opcOf(cell, k) : generated.opc,
    amf: hexOf("the AMF", cell("amf"), 4) ?? generated.amf,
    sqn: hexOf("the SQN", cell("sqn"), 12) ?? generated.sqn,
    usimSqn: hexOf("the USIM's SQN", cell("usimSqn"), 12),
    algorithm,
    qci,
  };
}

/** Throws an `InputError` with a line for each mistake. */
export function readSubscriberList(file: string, plmn: Plmn): SubscriberList {
  const table = openTable<Column>(file, {
    bytesMax: limits.subscriberBytes,
    headings: HEADINGS,
    keyColumns: ["imsi"],
    splitsAtSpaces: true,
    isData: (cells) =>
      cells.some((cell) => /^(imsi-?)?\d{6,}(\.0)?$|^\d[.,]\d+E\+\d+$/i.test(cell)),
    expected: EXPECTED,
  });
  const width = table.first.cells.findLastIndex(Boolean) + 1 === 1 ? 1 : SRSEPC_WIDTH;
  const columns = table.header ? table.columns : width === 1 ? { imsi: 0 } : SRSEPC;
  if (columns.k === undefined && (columns.opc ?? columns.op ?? columns.opOrOpc) !== undefined) {
    throw lineError(
      file,
      table.header?.line ?? 1,
      "there is an OP or OPc but no key; add a column k",
    );
  }
  const warnings = unusedColumns(file, table, ["name", "ipalloc"]);
  const errors = new RowErrors(file);
  const records = new Map<string, SubscriberRecord>();
  const repeats: number[] = [];
  const notForEps: number[] = [];

  for (const { line, cells } of table.rows()) {
    try {
      const found = cells.findLastIndex(Boolean) + 1;
      if (!table.header && found !== width) fail(`the row has ${found} columns; ${EXPECTED}`);
      const record = recordOf(cells, columns, plmn);
      if ((record.amf & AMF_SEPARATION_BIT) === 0) notForEps.push(line);
      if (records.has(record.imsi)) repeats.push(line);
      else records.set(record.imsi, record);
    } catch (error) {
      if (!(error instanceof RowProblem)) throw error;
      errors.add(line, error.message);
    }
    if (records.size + repeats.length > limits.devices) {
      throw lineError(
        file,
        line,
        `the list passes the limit of ${limits.devices} rows; shorten it`,
      );
    }
  }
  errors.throwIfAny();
  if (repeats[0] !== undefined) {
    const message = `an IMSI is repeated, as in ${repeats.length} rows in all; the first of each counts`;
    warnings.push(lineError(file, repeats[0], message).message);
  }
  if (notForEps[0] !== undefined) {
    const message = `the AMF lacks the separation bit, as in ${notForEps.length} rows in all, so the device will refuse every challenge; write 8000, in the HSS too`;
    warnings.push(lineError(file, notForEps[0], message).message);
  }
  return { records: [...records.values()], warnings };
}
