// The messages of TS 36.413 9.1. A row is an IE: its id, its criticality and what it holds. The
// numbers after a message's rows are the ids of its other IEs, which stormbed does not use.
import { bits, field, optional, type Part, record, without } from "../binary/table.js";
import {
  type ErabToModify,
  type ErabToSetUp,
  type S1apBodies,
  S1Cause,
  type Tunnel,
} from "../messages/s1.js";
import {
  type Criticality,
  type Ie,
  ie,
  IGNORE,
  items,
  protocolIes,
  REJECT,
  sequence,
} from "./containers.js";
import * as E from "./elements.js";
import { integer, OCTET_STRING } from "./per/types.js";

export const INITIATING = 0;
export const SUCCESSFUL = 1;
export const UNSUCCESSFUL = 2;

export interface MessageTable<Body> {
  readonly procedureCode: number;
  readonly outcome: number;
  readonly criticality: Criticality;
  readonly ies: Part<Body>;
}

export type MessageTables = { readonly [Kind in keyof S1apBodies]: MessageTable<S1apBodies[Kind]> };

function message<Body>(
  [procedureCode, outcome, criticality]: readonly [number, number, Criticality],
  rows: readonly Ie<NoInfer<Body>>[],
  unused?: readonly number[],
  refused?: readonly (keyof NoInfer<Body> & string)[],
): MessageTable<Body> {
  const ies = protocolIes(rows, unused);
  return { procedureCode, outcome, criticality, ies: refused ? without(refused, ies) : ies };
}

const MO_SIGNALLING = 3;
const NOTHING = new Uint8Array(0);
/** TAC 0 is reserved for "no area" (TS 23.003 19.4.2.3). */
const NO_AREA = { plmn: "00000", tac: 0 };
const NO_ERABS = { erabs: Object.freeze([]) };

const { mmeUeId, enbUeId } = E;
const nas = field("nas", OCTET_STRING);
const erabId = field("erabId", E.ERAB_ID);
const teid = field("teid", E.TEID);
const failedErabs = optional("failedErabs", E.ERAB_CAUSES);
const CAPACITY = integer(0, 255);

const IDS = [ie(0, REJECT, mmeUeId), ie(8, REJECT, enbUeId)] as const;
const ANSWER_IDS = [ie(0, IGNORE, mmeUeId), ie(8, IGNORE, enbUeId)] as const;
const CAUSE = ie(2, IGNORE, field("cause", E.CAUSE), { cause: S1Cause.unspecified });
const ECGI = ie(100, IGNORE, E.ECGI, { cellIdentity: 0 });
const TAI = ie(67, IGNORE, E.TAI, NO_AREA);
const ENB_NAME = ie(60, IGNORE, optional("enbName", E.NAME));
const MME_NAME = ie(61, IGNORE, optional("mmeName", E.NAME));
const GUMMEIS = ie(154, IGNORE, optional("gummeis", E.GUMMEI_LIST));
const SETUP_FAILURE = [CAUSE, ie(65, IGNORE, optional("timeToWaitS", E.TIME_TO_WAIT_S))] as const;
const UE_FAILURE = [...ANSWER_IDS, CAUSE] as const;
const DIAGNOSTICS = 58;

const optionalDrx = optional("defaultPagingDrxMs", E.PAGING_DRX_MS);
/** Mandatory in an S1 Setup Request, so the commonest cycle stands in. */
const drxOrDefault: Part<{ readonly defaultPagingDrxMs?: number }> = {
  ...field("defaultPagingDrxMs", E.PAGING_DRX_MS),
  write: (writer, { defaultPagingDrxMs = 1_280 }) =>
    optionalDrx.write(writer, { defaultPagingDrxMs }),
};

/** `userPlaneAddress` goes into every tunnel. */
export function messageTables(userPlaneAddress: Uint8Array): MessageTables {
  const address = E.transportAddress(userPlaneAddress);
  const tunnel = record(sequence<Tunnel>([erabId, address, teid], [332]));
  const erabToSetUp = (itsNas: Part<ErabToSetUp>) =>
    record(
      sequence<ErabToSetUp>([erabId, E.QOS, address, teid, itsNas], [156, 183, 233, 305, 332]),
    );
  const erabToModify = record(sequence<ErabToModify>([erabId, E.QOS, nas], [185]));

  return {
    pathSwitchRequest: message(
      [3, INITIATING, REJECT],
      [
        ie(8, REJECT, enbUeId),
        ie(22, REJECT, field("erabs", items(23, REJECT, tunnel))),
        ie(88, REJECT, mmeUeId),
        ECGI,
        TAI,
        ie(107, IGNORE, E.SECURITY_CAPABILITIES, {}),
      ],
      [127, 145, 146, 157, 176, 186, 245, 269, 288, 339],
    ),
    pathSwitchRequestAcknowledge: message(
      [3, SUCCESSFUL, REJECT],
      [
        ...ANSWER_IDS,
        ie(40, REJECT, E.SECURITY_CONTEXT),
        ie(158, IGNORE, optional("newMmeUeId", E.MME_UE_ID)),
      ],
      [
        33, 41, 58, 66, 95, 107, 146, 195, 240, 241, 248, 251, 269, 271, 277, 278, 283, 299, 306,
        307, 308, 314, 341,
      ],
    ),
    pathSwitchRequestFailure: message([3, UNSUCCESSFUL, REJECT], UE_FAILURE, [DIAGNOSTICS]),

    erabSetupRequest: message(
      [5, INITIATING, REJECT],
      [...IDS, ie(16, REJECT, field("erabs", items(17, REJECT, erabToSetUp(nas))))],
      [66],
    ),
    erabSetupResponse: message(
      [5, SUCCESSFUL, REJECT],
      [
        ...ANSWER_IDS,
        ie(28, IGNORE, optional("erabs", items(39, IGNORE, tunnel))),
        ie(29, IGNORE, failedErabs),
      ],
      [DIAGNOSTICS, 189],
    ),

    erabModifyRequest: message(
      [6, INITIATING, REJECT],
      [...IDS, ie(30, REJECT, field("erabs", items(36, REJECT, erabToModify)))],
      [66, 268],
    ),
    erabModifyResponse: message(
      [6, SUCCESSFUL, REJECT],
      [
        ...ANSWER_IDS,
        ie(31, IGNORE, optional("erabIds", items(37, IGNORE, E.ERAB_ID_ALONE))),
        ie(32, IGNORE, failedErabs),
      ],
      [DIAGNOSTICS, 189, 264],
    ),

    erabReleaseCommand: message(
      [7, INITIATING, REJECT],
      [
        ...IDS,
        ie(33, IGNORE, field("erabs", E.ERAB_CAUSES), NO_ERABS),
        ie(26, IGNORE, optional("nas", OCTET_STRING)),
      ],
      [66],
    ),
    erabReleaseResponse: message(
      [7, SUCCESSFUL, REJECT],
      [
        ...ANSWER_IDS,
        ie(69, IGNORE, optional("erabIds", items(15, IGNORE, E.ERAB_ID_ALONE))),
        ie(34, IGNORE, failedErabs),
      ],
      [DIAGNOSTICS, 189, 264],
    ),

    initialContextSetupRequest: message(
      [9, INITIATING, REJECT],
      [
        ...IDS,
        ie(66, REJECT, E.AMBR),
        ie(
          24,
          REJECT,
          field("erabs", items(52, REJECT, erabToSetUp(optional("nas", OCTET_STRING)))),
        ),
        ie(107, REJECT, E.SECURITY_CAPABILITIES),
        ie(73, REJECT, field("securityKey", E.KEY)),
      ],
      [
        25, 41, 74, 75, 106, 108, 124, 146, 158, 159, 165, 177, 187, 192, 195, 196, 240, 241, 248,
        251, 269, 271, 277, 278, 283, 299, 301, 306, 307, 308, 314,
      ],
      ["replacedMmeUeId"],
    ),
    initialContextSetupResponse: message(
      [9, SUCCESSFUL, REJECT],
      [
        ...ANSWER_IDS,
        ie(51, IGNORE, field("erabs", items(50, IGNORE, tunnel)), NO_ERABS),
        ie(48, IGNORE, failedErabs),
      ],
      [DIAGNOSTICS],
    ),
    initialContextSetupFailure: message([9, UNSUCCESSFUL, REJECT], UE_FAILURE, [DIAGNOSTICS]),

    s1Paging: message(
      [10, INITIATING, IGNORE],
      [
        ie(80, IGNORE, field("ueIdentityIndex", bits(10))),
        ie(43, IGNORE, E.PAGING_ID),
        ie(109, IGNORE, E.PACKET_DOMAIN, {}),
        ie(46, IGNORE, field("tais", E.TAI_LIST), {}),
      ],
      [44, 128, 151, 198, 211, 227, 231, 239, 244, 251, 271, 304, 323, 324, 331],
      ["extensions"],
    ),

    downlinkNasTransport: message(
      [11, INITIATING, IGNORE],
      [...IDS, ie(26, REJECT, nas)],
      [41, 74, 106, 124, 192, 249, 251, 269, 271, 275, 278, 280, 283, 299, 314],
    ),
    initialUeMessage: message(
      [12, INITIATING, IGNORE],
      [
        ie(8, REJECT, enbUeId),
        ie(26, REJECT, nas),
        ie(67, REJECT, E.TAI),
        ECGI,
        ie(134, IGNORE, field("establishmentCause", E.ESTABLISHMENT_CAUSE), {
          establishmentCause: MO_SIGNALLING,
        }),
        ie(96, REJECT, optional("sTmsi", E.S_TMSI)),
        ie(75, REJECT, optional("gummei", E.GUMMEI)),
      ],
      [127, 145, 155, 160, 170, 176, 184, 186, 223, 230, 242, 246, 250, 263, 281, 302, 339],
    ),
    uplinkNasTransport: message(
      [13, INITIATING, IGNORE],
      [...IDS, ie(26, REJECT, nas), ECGI, TAI],
      [155, 184, 186, 288, 339],
    ),

    reset: message([14, INITIATING, REJECT], [CAUSE, ie(92, REJECT, E.RESET_TYPE)]),
    resetAcknowledge: message(
      [14, SUCCESSFUL, REJECT],
      [ie(93, IGNORE, optional("connections", items(91, IGNORE, E.CONNECTION)))],
      [DIAGNOSTICS],
    ),

    errorIndication: message(
      [15, INITIATING, IGNORE],
      [
        ie(0, IGNORE, optional("mmeUeId", E.MME_UE_ID)),
        ie(8, IGNORE, optional("enbUeId", E.ENB_UE_ID)),
        ie(2, IGNORE, optional("cause", E.CAUSE)),
        ie(DIAGNOSTICS, IGNORE, E.CRITICALITY_DIAGNOSTICS),
      ],
      [96],
    ),

    nasNonDeliveryIndication: message(
      [16, INITIATING, IGNORE],
      [...IDS, ie(26, IGNORE, nas, { nas: NOTHING }), CAUSE],
    ),

    s1SetupRequest: message(
      [17, INITIATING, REJECT],
      [
        ie(59, REJECT, E.GLOBAL_ENB_ID),
        ENB_NAME,
        ie(64, REJECT, field("tais", E.SUPPORTED_TAS)),
        ie(137, IGNORE, drxOrDefault, {}),
      ],
      [128, 228, 234, 291],
    ),
    s1SetupResponse: message(
      [17, SUCCESSFUL, REJECT],
      [
        MME_NAME,
        ie(105, REJECT, field("servedGummeis", E.SERVED_GUMMEIS)),
        ie(87, IGNORE, field("relativeCapacity", CAPACITY), { relativeCapacity: 255 }),
      ],
      [DIAGNOSTICS, 163, 228, 247, 303],
    ),
    s1SetupFailure: message([17, UNSUCCESSFUL, REJECT], SETUP_FAILURE, [DIAGNOSTICS]),

    ueContextReleaseRequest: message([18, INITIATING, IGNORE], [...IDS, CAUSE], [164, 264]),

    ueContextModificationRequest: message(
      [21, INITIATING, REJECT],
      [...IDS, ie(73, REJECT, optional("securityKey", E.KEY))],
      [
        66, 106, 107, 108, 124, 146, 159, 187, 195, 240, 243, 248, 269, 277, 299, 301, 306, 307,
        308, 314,
      ],
    ),
    ueContextModificationResponse: message([21, SUCCESSFUL, REJECT], ANSWER_IDS, [DIAGNOSTICS]),
    ueContextModificationFailure: message([21, UNSUCCESSFUL, REJECT], UE_FAILURE, [DIAGNOSTICS]),

    ueCapabilityInfoIndication: message(
      [22, INITIATING, IGNORE],
      [
        ...IDS,
        ie(74, IGNORE, field("radioCapability", OCTET_STRING), { radioCapability: NOTHING }),
      ],
      [198, 263, 272, 315, 327],
    ),

    ueContextReleaseCommand: message([23, INITIATING, REJECT], [ie(99, REJECT, E.UE_IDS), CAUSE]),
    ueContextReleaseComplete: message([23, SUCCESSFUL, REJECT], ANSWER_IDS, [
      DIAGNOSTICS,
      189,
      212,
      213,
      264,
      297,
    ]),

    enbConfigurationUpdate: message(
      [29, INITIATING, REJECT],
      [ENB_NAME, ie(64, REJECT, optional("tais", E.SUPPORTED_TAS)), ie(137, IGNORE, optionalDrx)],
      [128, 234, 292, 293],
    ),
    enbConfigurationUpdateAcknowledge: message([29, SUCCESSFUL, REJECT], [], [DIAGNOSTICS]),
    enbConfigurationUpdateFailure: message([29, UNSUCCESSFUL, REJECT], SETUP_FAILURE, [
      DIAGNOSTICS,
    ]),

    mmeConfigurationUpdate: message(
      [30, INITIATING, REJECT],
      [
        MME_NAME,
        ie(105, REJECT, optional("servedGummeis", E.SERVED_GUMMEIS)),
        ie(87, REJECT, optional("relativeCapacity", CAPACITY)),
      ],
      [247],
    ),
    mmeConfigurationUpdateAcknowledge: message([30, SUCCESSFUL, REJECT], [], [DIAGNOSTICS]),
    mmeConfigurationUpdateFailure: message([30, UNSUCCESSFUL, REJECT], SETUP_FAILURE, [
      DIAGNOSTICS,
    ]),

    overloadStart: message(
      [34, INITIATING, IGNORE],
      [
        ie(101, REJECT, E.OVERLOAD_RESPONSE),
        GUMMEIS,
        ie(161, IGNORE, optional("trafficLoadReductionPercent", integer(1, 99))),
      ],
    ),
    overloadStop: message([35, INITIATING, REJECT], [GUMMEIS]),
  };
}
