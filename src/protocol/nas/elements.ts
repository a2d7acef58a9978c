// The information elements of TS 24.301 9.9. One that varies in length reads to the reader's end.
import { hasGuaranteedRate } from "../bearers.js";
import {
  checkText,
  digitAt,
  IMSI_FORM,
  NAS_PLMN as PLMN,
  readDigitPairs,
  type TextForm,
  writeDigitPairs,
} from "../binary/digits.js";
import { MALFORMED, NOT_UNDERSTOOD } from "../binary/reader.js";
import {
  bits,
  eitherOf,
  field,
  fixedOctets,
  flag,
  indexOfOnly,
  joined,
  NO_FIELDS,
  optional,
  part,
  type Part,
  record,
  type Type,
  uint,
  when,
  type With,
} from "../binary/table.js";
import type { Guti, Tai } from "../messages/common.js";

export const OCTET = uint(1);

/** Bits that are sent as `value`, and not looked at. */
export function filled(count: number, value = 0): Part<unknown> {
  return part({
    write: (writer) => writer.bits(value, count),
    read: (reader) => reader.bits(count),
  });
}

/** Its top bit would mark a context that was mapped from another system. */
export const KSI = joined(filled(1), field("ksi", bits(3)));

/** An IE whose four bits are sent only to set the flag. */
export function optionalFlag<Key extends string>(key: Key, mask = 1): Part<With<Key, boolean>> {
  return when((body) => body[key] === true, flag(key, 4, { mask }));
}

export function octetsUpTo(min: number, max: number): Type<Uint8Array> {
  return {
    shape: { is: "octets", min, max },
    write(writer, value, name) {
      writer.checkSize(name, value.length, min, max, "octets");
      writer.octets(value);
    },
    read(reader) {
      const length = reader.octetsLeft();
      if (length < min || length > max) throw MALFORMED;
      return reader.view(length);
    },
  };
}

// Identities: 9.9.3.12 for EPS, and TS 24.008 10.5.1.4. The first octet ends in the type.

const TYPE_MASK = 0b111;
const NO_IDENTITY = 0;
const ODD = 0b1000;

export interface Identity<Value> extends Type<Value> {
  readonly code: number;
}

function digitIdentity(code: number, form: TextForm): Identity<string> {
  return {
    code,
    shape: { is: "text", pattern: form.pattern },
    write(writer, digits, name) {
      checkText(writer, name, digits, form);
      writer.uint((digitAt(digits, 0) << 4) | (digits.length % 2 === 1 ? ODD : 0) | code, 1);
      writeDigitPairs(writer, digits, 1);
    },
    read(reader) {
      const first = reader.octet();
      if ((first & TYPE_MASK) !== code) throw NOT_UNDERSTOOD;
      return readDigitPairs(reader, reader.octetsLeft(), form, first >> 4);
    },
  };
}

function binaryIdentity<Value>(code: number, { shape, write, read }: Type<Value>): Identity<Value> {
  return {
    code,
    shape,
    write(writer, value, name) {
      writer.uint(0xf0 | code, 1);
      write(writer, value, name);
    },
    read(reader) {
      if ((reader.octet() & TYPE_MASK) !== code) throw NOT_UNDERSTOOD;
      return read(reader);
    },
  };
}

export const IMSI = digitIdentity(1, IMSI_FORM);
export const IMEI = digitIdentity(2, { pattern: /^\d{15}$/, rule: "15 digits" });
export const IMEISV = digitIdentity(3, { pattern: /^\d{16}$/, rule: "16 digits" });
export const TMSI = binaryIdentity(4, uint(4));
export const GUTI = binaryIdentity(
  6,
  record(
    joined<Guti>(
      field("plmn", PLMN),
      field("mmeGroup", uint(2)),
      field("mmeCode", OCTET),
      field("mTmsi", uint(4)),
    ),
  ),
);

/** One identity, of the type that goes with its key. */
export function oneIdentity<Body>(
  types: { readonly [Key in keyof Body]?: Identity<NonNullable<Body[Key]>> },
  { mayBeNone = false } = {},
): Part<Body> {
  const keys = Object.keys(types) as (keyof Body & string)[];
  const entries = Object.entries(types) as [string, Identity<unknown>][];
  const parts = entries.map(([key, type]) => field(key, type) as Part<Body>);
  const codes = entries.map(([, { code }]) => code);
  return part({
    shape: eitherOf(mayBeNone ? [...parts, { shape: NO_FIELDS }] : parts),
    write(writer, body) {
      const given = parts[indexOfOnly(writer, body, keys)];
      if (given !== undefined) given.write(writer, body);
      else if (mayBeNone) writer.uint(NO_IDENTITY, 3);
      else writer.refuse(keys.join(" or "), "is missing");
    },
    read(reader, into) {
      const code = reader.octet() & TYPE_MASK;
      reader.position -= 8;
      const given = parts[codes.indexOf(code)];
      if (given !== undefined) given.read(reader, into);
      else if (!mayBeNone || code !== NO_IDENTITY) throw NOT_UNDERSTOOD;
    },
  });
}

const TAIS_MAX = 16;
const TAC = uint(2);
const TaiListType = { onePlmn: 0, consecutive: 1, manyPlmns: 2 } as const;

/** 9.9.3.33. Neighbours in one PLMN share a partial list. A reader keeps the first 16 areas. */
export const TAI_LIST: Type<readonly Tai[]> = {
  shape: {
    is: "list",
    item: joined<Tai>(field("plmn", PLMN), field("tac", TAC)).shape,
    min: 1,
    max: TAIS_MAX,
  },
  write(writer, tais, name) {
    writer.checkSize(name, tais.length, 1, TAIS_MAX, "items");
    let headerAt = 0;
    let count = 0;
    let lastPlmn: string | undefined;
    for (const { plmn, tac } of tais) {
      if (count === 0 || plmn !== lastPlmn) {
        headerAt = writer.align();
        writer.uint(0, 1);
        PLMN.write(writer, plmn, "plmn");
        lastPlmn = plmn;
        count = 0;
      }
      // For one area the types are alike: either may be sent.
      writer.bytes[headerAt] = count === 0 ? TaiListType.consecutive << 5 : count;
      count += 1;
      TAC.write(writer, tac, "tac");
    }
  },
  read(reader) {
    const tais: Tai[] = [];
    do {
      const header = reader.octet();
      const type = (header >> 5) & 0b11;
      if (type > TaiListType.manyPlmns) throw MALFORMED;
      let plmn = PLMN.read(reader);
      let tac = TAC.read(reader);
      tais.push({ plmn, tac });
      for (let left = header & 0x1f; left > 0 && tais.length < TAIS_MAX; left--) {
        if (type === TaiListType.manyPlmns) plmn = PLMN.read(reader);
        tac = type === TaiListType.consecutive ? tac + 1 : TAC.read(reader);
        if (tac > 0xffff) throw MALFORMED;
        tais.push({ plmn, tac });
      }
    } while (reader.octetsLeft() > 0 && tais.length < TAIS_MAX);
    return tais;
  },
};

/** 9.9.3.27. The values 8 to 11 ask for packet services, and the others for CS fallback. */
export const PACKET_SERVICES = part<unknown>({
  write: (writer) => writer.bits(8, 4),
  read(reader) {
    if (reader.bits(4) >> 2 !== 0b10) throw NOT_UNDERSTOOD;
  },
});

// Sessions

const APN_FORM: TextForm = {
  pattern: /^(?=.{1,99}$)[!-\-/-~]{1,63}(\.[!-\-/-~]{1,63})*$/,
  rule: "at most 99 ASCII characters with no space, and 1 to 63 of them between dots",
};

/** 9.9.4.1: each label behind its length. */
export const APN: Type<string> = {
  shape: { is: "text", pattern: /^[a-z0-9-]{1,32}(\.[a-z0-9-]{1,32}){0,2}$/ },
  write(writer, apn, name) {
    checkText(writer, name, apn, APN_FORM);
    for (let start = 0; start < apn.length;) {
      const dot = apn.indexOf(".", start);
      const end = dot < 0 ? apn.length : dot;
      writer.uint(end - start, 1);
      for (let at = start; at < end; at++) writer.uint(apn.charCodeAt(at), 1);
      start = end + 1;
    }
  },
  read(reader) {
    let apn = reader.text(reader.octet());
    while (reader.octetsLeft() > 0) {
      const label = reader.text(reader.octet());
      // Some equipment ends the name with an empty label, as DNS does.
      if (label !== "") apn += `.${label}`;
    }
    if (!APN_FORM.pattern.test(apn)) throw MALFORMED;
    return apn;
  },
};

/** The maximum and the guaranteed rate, up and down: 64 kbit/s each. */
const GBR_RATES = Uint8Array.of(0x40, 0x40, 0x40, 0x40);
const QCI = field("qci", OCTET);

/** 9.9.4.3. */
export const QOS = part<With<"qci", number>>({
  ...QCI,
  write(writer, body) {
    QCI.write(writer, body);
    if (hasGuaranteedRate(body.qci)) writer.octets(GBR_RATES);
  },
});

/** TS 24.008 10.5.6.12: a new template with one filter, both ways, for all UDP. */
export const TFT = fixedOctets(Uint8Array.of(0x21, 0x31, 0xff, 0x02, 0x30, 0x11));

export const PdnType = { ipv4: 1, ipv6: 2, ipv4v6: 3 } as const;
const INTERFACE_ID = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 1);
const IPV4_ADDRESS = optional("ipv4Address", uint(4));

/** 9.9.4.9. */
export const PDN_ADDRESS = part<With<"ipv4Address", number>>({
  shape: IPV4_ADDRESS.shape,
  write(writer, body) {
    writer.uint(body.ipv4Address === undefined ? PdnType.ipv6 : PdnType.ipv4, 1);
    if (body.ipv4Address === undefined) writer.octets(INTERFACE_ID);
    else IPV4_ADDRESS.write(writer, body);
  },
  read(reader, into) {
    const type = reader.octet() & 0b111;
    if (type === PdnType.ipv4v6) reader.take(INTERFACE_ID.length);
    if (type === PdnType.ipv4 || type === PdnType.ipv4v6) IPV4_ADDRESS.read(reader, into);
  },
});
