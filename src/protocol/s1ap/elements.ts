// The information elements of TS 36.413 9.2.
import { hasGuaranteedRate } from "../bearers.js";
import {
  checkText,
  IMSI_FORM,
  readDigitPairs,
  S1AP_PLMN as PLMN,
  writeDigitPairs,
} from "../binary/digits.js";
import { NOT_UNDERSTOOD } from "../binary/reader.js";
import {
  bits,
  field,
  fixed,
  fixedOctets,
  indexOfOnly,
  octets,
  optional,
  part,
  type Part,
  record,
  type Type,
  uint,
  when,
  type With,
} from "../binary/table.js";
import { Writer } from "../binary/writer.js";
import type { Gummei, PlmnId, STmsi, Tai } from "../messages/common.js";
import {
  CauseGroup,
  type ErabCause,
  type ErrorIndication,
  type Location,
  type NextHop,
  type Paging,
  type ResetAcknowledge,
  S1Cause,
  type S1SetupRequest,
  type ServedGummeis,
  type UeContextReleaseCommand,
  type UeIds,
} from "../messages/s1.js";
import { IGNORE, items, REJECT, sequence } from "./containers.js";
import { readOpen, skipOpen } from "./per/lengths.js";
import {
  choice,
  enumerated,
  enumeratedAs,
  extensible,
  extensibleInteger,
  integer,
  listOf,
  longBits,
  printable,
  readLarge,
  writeLarge,
} from "./per/types.js";

const AMBR_DOWN_BITS_PER_S = 100_000_000;
const AMBR_UP_BITS_PER_S = 50_000_000;
const GUARANTEED_BITS_PER_S = 64_000;
const ARP_PRIORITY = 8;
/** The top bit is algorithm 1, so this is EEA2 or EIA2 alone. */
const AES_ONLY = 0x4000;

/** A whole IE that never changes: encoded once, and not read. */
function constant(value: Part<unknown>): Part<unknown> {
  return fixedOctets(new Writer().message("a constant", value, undefined).slice());
}

/** An optional field that is never sent. */
function unsent(value: Pick<Part<never>, "read">): Part<unknown> {
  return part({ isIn: () => false, write: () => undefined, read: value.read });
}

// Identities

const MME_UE_ID_MAX = 2 ** 32 - 1;
const ENB_UE_ID_MAX = 2 ** 24 - 1;
const ID_COUNT_BITS = 2;
export const MME_UE_ID = integer(0, MME_UE_ID_MAX);
export const ENB_UE_ID = integer(0, ENB_UE_ID_MAX);

// These two are half of all IEs. They do what `field` would, but a key that is written out is faster.
export const mmeUeId = part<Partial<UeIds>>({
  shape: field("mmeUeId", MME_UE_ID).shape,
  write(writer, { mmeUeId: id = writer.refuse("mmeUeId", "is missing") }) {
    writer.checkInteger("mmeUeId", id, 0, MME_UE_ID_MAX);
    writeLarge(writer, id, ID_COUNT_BITS);
  },
  read(reader, into) {
    into.mmeUeId = readLarge(reader, MME_UE_ID_MAX, ID_COUNT_BITS);
  },
});
export const enbUeId = part<Partial<UeIds>>({
  shape: field("enbUeId", ENB_UE_ID).shape,
  write(writer, { enbUeId: id = writer.refuse("enbUeId", "is missing") }) {
    writer.checkInteger("enbUeId", id, 0, ENB_UE_ID_MAX);
    writeLarge(writer, id, ID_COUNT_BITS);
  },
  read(reader, into) {
    into.enbUeId = readLarge(reader, ENB_UE_ID_MAX, ID_COUNT_BITS);
  },
});

const TAC = bits(16);
const MME_GROUP = bits(16);
const MME_CODE = bits(8);
export const NAME = extensible(printable(150));

export const TAI = sequence<Tai>([field("plmn", PLMN), field("tac", TAC)]);
export const TAI_LIST = items(47, IGNORE, record(sequence([TAI])));

/** The model has one PLMN for a location, and it is read from the TAI. */
const PLMN_OF_TAI = part<Location>({
  write: (writer, { plmn }) => PLMN.write(writer, plmn, "plmn"),
  read: (reader) => reader.take(3),
});
export const ECGI = sequence<Location>([PLMN_OF_TAI, field("cellIdentity", longBits(28))]);

export const S_TMSI = record(
  sequence<STmsi>([field("mmeCode", MME_CODE), field("mTmsi", uint(4))]),
);

export const GUMMEI = record(
  sequence<Gummei>([field("plmn", PLMN), field("mmeGroup", MME_GROUP), field("mmeCode", MME_CODE)]),
);
export const GUMMEI_LIST = listOf(256, GUMMEI);

export const SERVED_GUMMEIS = listOf(
  8,
  record(
    sequence<ServedGummeis>(
      [
        field("plmns", listOf(32, PLMN)),
        field("mmeGroups", listOf(65_535, MME_GROUP)),
        field("mmeCodes", listOf(256, MME_CODE)),
      ],
      [170],
    ),
  ),
);

const MACRO_ENB_ID = longBits(20);
/** Macro and home, and as extensions short macro and long macro. */
const ENB_ID_FORMS = [MACRO_ENB_ID, longBits(28), longBits(18), longBits(21)];
const ENB_ID_FORM = enumerated(2);
const ENB_ID: Type<number> = {
  shape: MACRO_ENB_ID.shape,
  write(writer, id, name) {
    ENB_ID_FORM.write(writer, 0, name);
    MACRO_ENB_ID.write(writer, id, name);
  },
  read(reader) {
    const index = ENB_ID_FORM.read(reader);
    const form = ENB_ID_FORMS[index];
    if (form === undefined) throw NOT_UNDERSTOOD;
    return index < 2 ? form.read(reader) : readOpen(reader, form.read, undefined);
  },
};
export const GLOBAL_ENB_ID = sequence<S1SetupRequest>([
  field("plmn", PLMN),
  field("enbId", ENB_ID),
]);

interface SupportedTa {
  readonly tac: number;
  readonly plmns: readonly PlmnId[];
}
const BROADCAST_PLMNS_MAX = 6;
const TACS_MAX = 256;
const SUPPORTED_TA_LIST = listOf(
  TACS_MAX,
  record(
    sequence<SupportedTa>(
      [field("tac", TAC), field("plmns", listOf(BROADCAST_PLMNS_MAX, PLMN))],
      [232],
    ),
  ),
);

/** Neighbours in the list that have one TAC share an item. */
export const SUPPORTED_TAS: Type<readonly Tai[]> = {
  shape: { is: "list", item: TAI.shape, min: 1, max: TACS_MAX },
  write(writer, tais, name) {
    const areas: { tac: number; plmns: PlmnId[] }[] = [];
    for (const { tac, plmn } of tais) {
      const last = areas.at(-1);
      if (last?.tac === tac && last.plmns.length < BROADCAST_PLMNS_MAX) last.plmns.push(plmn);
      else areas.push({ tac, plmns: [plmn] });
    }
    SUPPORTED_TA_LIST.write(writer, areas, name);
  },
  read: (reader) =>
    SUPPORTED_TA_LIST.read(reader).flatMap(({ tac, plmns }) =>
      plmns.map((plmn) => ({ plmn, tac })),
    ),
};

export const UE_IDS = choice<Omit<UeContextReleaseCommand, "cause">>(
  [sequence([mmeUeId, enbUeId]), mmeUeId],
  (body) => (body.enbUeId === undefined ? 1 : 0),
);

// Causes

/** In the order of the choice, each with the count of its root values and of its extensions. */
const CAUSE_GROUPS = (
  [
    [CauseGroup.radioNetwork, 36, 4],
    [CauseGroup.transport, 2, 0],
    [CauseGroup.nas, 4, 1],
    [CauseGroup.protocol, 7, 0],
    [CauseGroup.misc, 6, 0],
  ] as const
).map(([first, rootCount, extensionCount]) => ({
  first,
  count: rootCount + extensionCount,
  index: enumerated(rootCount, extensionCount),
}));
const CAUSE_GROUP = enumerated(CAUSE_GROUPS.length);
const GROUP_SPACING = 100;

export const CAUSE: Type<number> = {
  shape: {
    is: "listed",
    values: CAUSE_GROUPS.flatMap(({ first, count }) =>
      Array.from({ length: count }, (_, index) => first + index),
    ),
  },
  write(writer, cause, name) {
    const place = CAUSE_GROUPS.findIndex(
      ({ first }) => cause >= first && cause < first + GROUP_SPACING,
    );
    const group = CAUSE_GROUPS[place] ?? writer.refuse(name, `is in no group of causes: ${cause}`);
    CAUSE_GROUP.write(writer, place, name);
    group.index.write(writer, cause - group.first, name);
  },
  read(reader) {
    const group = CAUSE_GROUPS[CAUSE_GROUP.read(reader)];
    if (group !== undefined) return group.first + group.index.read(reader);
    skipOpen(reader);
    return S1Cause.unspecified;
  },
};

const DIAGNOSED_IES = listOf(
  256,
  record(sequence([fixed(integer(0, 2), 0), fixed(uint(2), 0), fixed(enumerated(2), 0)])),
);
export const CRITICALITY_DIAGNOSTICS = when<ErrorIndication>(
  (body) =>
    (body.procedureCode ?? body.triggeringMessage ?? body.procedureCriticality) !== undefined,
  sequence<ErrorIndication>([
    optional("procedureCode", integer(0, 255)),
    optional("triggeringMessage", integer(0, 2)),
    optional("procedureCriticality", integer(0, 2)),
    unsent(DIAGNOSED_IES),
  ]),
);

// Management of the interface

export const PAGING_DRX_MS = enumeratedAs([320, 640, 1_280, 2_560]);
export const TIME_TO_WAIT_S = enumeratedAs([1, 2, 5, 10, 20, 60]);
export const ESTABLISHMENT_CAUSE = enumerated(5, 3);
export const OVERLOAD_RESPONSE = choice([field("action", enumerated(3, 4))], () => 0);

export const CONNECTION = record(
  sequence<Partial<UeIds>>([optional("mmeUeId", MME_UE_ID), optional("enbUeId", ENB_UE_ID)]),
);
export const RESET_TYPE = choice<ResetAcknowledge>(
  [fixed(enumerated(1), 0), field("connections", items(91, REJECT, CONNECTION))],
  ({ connections = [] }) => (connections.length === 0 ? 0 : 1),
);

// Paging

const IMSI_OCTETS = integer(3, 8);
const IMSI: Type<string> = {
  shape: { is: "text", pattern: IMSI_FORM.pattern },
  write(writer, imsi, name) {
    checkText(writer, name, imsi, IMSI_FORM);
    IMSI_OCTETS.write(writer, Math.ceil(imsi.length / 2), name);
    writeDigitPairs(writer, imsi, 0);
  },
  read: (reader) => readDigitPairs(reader, IMSI_OCTETS.read(reader), IMSI_FORM),
};
const PAGING_KEYS = ["sTmsi", "imsi"] as const;
export const PAGING_ID = choice<Paging>(
  [field("sTmsi", S_TMSI), field("imsi", IMSI)],
  (body, writer) => Math.max(0, indexOfOnly(writer, body, PAGING_KEYS)),
);
export const PACKET_DOMAIN = constant(fixed(bits(1), 0));

// Security

export const KEY = octets(32);
const ALGORITHMS = fixed(extensible(bits(16)), AES_ONLY);
export const SECURITY_CAPABILITIES = constant(sequence([ALGORITHMS, ALGORITHMS]));
export const SECURITY_CONTEXT = sequence<NextHop>([
  field("nextHopChainingCount", integer(0, 7)),
  field("nextHop", KEY),
]);

// Bearers

const BIT_RATE = integer(0, 10_000_000_000);
export const AMBR = constant(
  sequence([fixed(BIT_RATE, AMBR_DOWN_BITS_PER_S), fixed(BIT_RATE, AMBR_UP_BITS_PER_S)]),
);

export const ERAB_ID = extensibleInteger(0, 15);
export const TEID = uint(4);

/** The priority in four bits; then it may not pre-empt, and may be pre-empted. */
const ARP_BITS = (ARP_PRIORITY << 2) | 0b01;
const ARP = part<unknown>({
  // With the two zero bits that open the sequence.
  write: (writer) => writer.bits(ARP_BITS, 8),
  read: sequence([fixed(bits(6), ARP_BITS)]).read,
});
const GBR_RATE = fixed(BIT_RATE, GUARANTEED_BITS_PER_S);
const GBR = sequence([GBR_RATE, GBR_RATE, GBR_RATE, GBR_RATE], [255, 256, 257, 258]);
type HasQci = With<"qci", number>;
export const QOS = sequence<HasQci>(
  [field("qci", integer(0, 255)), ARP, when<HasQci>(({ qci }) => hasGuaranteedRate(qci), GBR)],
  [273, 274],
);

const ADDRESS_BITS = extensibleInteger(1, 160);

/** Writes `address`, and reads past any. */
export function transportAddress(address: Uint8Array): Part<unknown> {
  return part({
    write(writer) {
      ADDRESS_BITS.write(writer, address.length * 8, "userPlaneAddress");
      writer.octets(address);
    },
    read: (reader) => reader.take(Math.ceil(ADDRESS_BITS.read(reader) / 8)),
  });
}

export const ERAB_CAUSES = items(
  35,
  IGNORE,
  record(sequence<ErabCause>([field("erabId", ERAB_ID), field("cause", CAUSE)])),
);

const ERAB_ID_RECORD = record(sequence([field("erabId", ERAB_ID)]));
/** A sequence that holds nothing else. */
export const ERAB_ID_ALONE: Type<number> = {
  shape: ERAB_ID.shape,
  write: (writer, erabId, name) => ERAB_ID_RECORD.write(writer, { erabId }, name),
  read: (reader) => ERAB_ID_RECORD.read(reader).erabId as number,
};
