// Decimal digits in nibbles: PLMNs, IMSIs and IMEIs.
import type { PlmnId } from "../messages/common.js";
import { MALFORMED, NOT_UNDERSTOOD, type Reader } from "./reader.js";
import type { Type } from "./table.js";
import type { Writer } from "./writer.js";

export const FILLER = 0xf;
const ZERO = "0".charCodeAt(0);
const PLMN_PATTERN = /^\d{5,6}$/;

export interface TextForm {
  readonly pattern: RegExp;
  /** What the pattern asks for, in words. */
  readonly rule: string;
}

export const IMSI_FORM: TextForm = { pattern: /^\d{6,15}$/, rule: "6 to 15 digits" };

export function checkText(writer: Writer, field: string, text: string, form: TextForm): void {
  if (!form.pattern.test(text)) writer.refuse(field, `must be ${form.rule}, not "${text}"`);
}

export function digitAt(digits: string, index: number): number {
  return index < digits.length ? digits.charCodeAt(index) - ZERO : FILLER;
}

/** The digits from `start` on, two to an octet, low nibble first. */
export function writeDigitPairs(writer: Writer, digits: string, start: number): void {
  for (let index = start; index < digits.length; index += 2) {
    writer.uint((digitAt(digits, index + 1) << 4) | digitAt(digits, index), 1);
  }
}

/** `count` octets of digits, after the digit `first` if there is one. Fillers may end them. */
export function readDigitPairs(
  reader: Reader,
  count: number,
  form: TextForm,
  first?: number,
): string {
  const codes = first === undefined ? [] : [ZERO + first];
  for (let left = count; left > 0; left--) {
    const octet = reader.octet();
    codes.push(ZERO + (octet & 0xf), ZERO + (octet >> 4));
  }
  while (codes.at(-1) === ZERO + FILLER) codes.pop();
  const digits = String.fromCharCode(...codes);
  if (!form.pattern.test(digits)) throw MALFORMED;
  return digits;
}

/** Where each digit lies in the three octets, as a shift. */
const TWO_DIGIT_MNC = [16, 20, 8, 0, 4];
const FILLER_SHIFT = 12;

/** A run has few PLMNs, mostly one, so the last conversion is kept. */
function plmnType(threeDigitMnc: readonly number[]): Type<PlmnId> {
  let lastText = "00000";
  let lastPacked = FILLER << FILLER_SHIFT;
  return {
    shape: { is: "text", pattern: PLMN_PATTERN },
    write(writer, plmn, field) {
      if (plmn !== lastText) {
        checkText(writer, field, plmn, { pattern: PLMN_PATTERN, rule: "5 or 6 digits" });
        const shifts = plmn.length === 6 ? threeDigitMnc : [...TWO_DIGIT_MNC, FILLER_SHIFT];
        lastPacked = shifts.reduce((sum, shift, index) => sum | (digitAt(plmn, index) << shift), 0);
        lastText = plmn;
      }
      writer.uint(lastPacked, 3);
    },
    read(reader) {
      const packed = reader.uint(3);
      if (packed !== lastPacked) {
        const shifts = ((packed >> FILLER_SHIFT) & 0xf) === FILLER ? TWO_DIGIT_MNC : threeDigitMnc;
        const text = String.fromCharCode(
          ...shifts.map((shift) => ZERO + ((packed >> shift) & 0xf)),
        );
        if (!PLMN_PATTERN.test(text)) throw NOT_UNDERSTOOD;
        lastText = text;
        lastPacked = packed;
      }
      return lastText;
    },
  };
}

/** TS 24.301 9.9.3.12. */
export const NAS_PLMN = plmnType([16, 20, 8, 0, 4, 12]);
/** TS 36.413 9.2.3.8, which orders a three-digit MNC in another way. */
export const S1AP_PLMN = plmnType([16, 20, 8, 12, 0, 4]);
