// tshark's reading of an S1AP PDU, in the words of the message model. It uses none of the codec.
import { defined, type Field } from "./tshark.js";

const CAUSE_GROUPS = { radioNetwork: 0, nas: 100, misc: 200, protocol: 300, transport: 400 };

function causeIn(field: Field): number | undefined {
  const [group] = field.all(/^s1ap\.(radioNetwork|nas|misc|protocol|transport)$/);
  const name = group?.name.slice("s1ap.".length) as keyof typeof CAUSE_GROUPS;
  return group && CAUSE_GROUPS[name] + Number(group.show);
}

/** The number in the name of an enumeration's value, such as "v128" or "v10s". */
const numberInName = (field: Field | undefined) => Number(/: v(\d+)/.exec(field?.line ?? "")?.[1]);
const bitsOf = (field: Field | undefined) =>
  Number(/decimal value (\d+)/.exec(field?.line ?? "")?.[1]);
const numbers = (fields: Field[]) => fields.map(({ show }) => Number(show));

const idsIn = (field: Field) => ({
  mmeUeId: field.number(/^s1ap\.[mM]ME_UE_S1AP_ID$/),
  enbUeId: field.number(/^s1ap\.[eE]NB_UE_S1AP_ID$/),
});
const taiIn = (field: Field) => ({ plmn: field.plmns()[0], tac: field.number("s1ap.tAC") });
const sTmsiIn = (field: Field) =>
  field.find("s1ap.mMEC") && {
    mmeCode: field.number("s1ap.mMEC"),
    mTmsi: field.number("s1ap.m_TMSI"),
  };
const gummeiIn = (field: Field) => ({
  plmn: field.plmns()[0],
  mmeGroup: field.number("s1ap.mME_Group_ID"),
  mmeCode: field.number("s1ap.mME_Code"),
});
const itemsIn = (field: Field) => field.all("s1ap.ProtocolIE_SingleContainer_element");

function erabsIn(field: Field) {
  return itemsIn(field).map((item) => {
    const teid = item.find("s1ap.gTP_TEID");
    return {
      erabId: item.number("s1ap.e_RAB_ID"),
      qci: item.number("s1ap.qCI"),
      teid: teid && parseInt(teid.hex, 16),
      nas: item.bytes("s1ap.nAS_PDU"),
      cause: causeIn(item),
    };
  });
}

type Reading = (ie: Field) => object;
/** The ids of IEs, how to read them, and the one message in which they count, if not in all. */
const READINGS: [number[], Reading, string?][] = [
  [[0, 8, 88, 99], idsIn],
  [[2], (ie) => ({ cause: causeIn(ie) })],
  [[16, 22, 24, 28, 30, 51], (ie) => ({ erabs: erabsIn(ie) })],
  [[26], (ie) => ({ nas: ie.bytes("s1ap.NAS_PDU") })],
  [[29, 32, 34, 48], (ie) => ({ failedErabs: erabsIn(ie) })],
  [[31, 69], (ie) => ({ erabIds: numbers(ie.all("s1ap.e_RAB_ID")) })],
  [[33], (ie) => ({ erabs: erabsIn(ie) }), "E-RABReleaseCommand"],
  [
    [40],
    (ie) => ({
      nextHopChainingCount: ie.number("s1ap.nextHopChainingCount"),
      nextHop: ie.bytes("s1ap.nextHopParameter"),
    }),
  ],
  [[43], (ie) => ({ sTmsi: sTmsiIn(ie), imsi: ie.find("e212.imsi")?.show })],
  [[46], (ie) => ({ tais: itemsIn(ie).map(taiIn) })],
  [
    [58],
    (ie) => ({
      procedureCode: ie.number("s1ap.procedureCode"),
      triggeringMessage: ie.number("s1ap.triggeringMessage"),
      procedureCriticality: ie.number("s1ap.procedureCriticality"),
    }),
    "ErrorIndication",
  ],
  [[59], (ie) => ({ plmn: ie.plmns()[0], enbId: bitsOf(ie.find(/(macro|home)ENB_ID$/i)) })],
  [[60], (ie) => ({ enbName: ie.find("s1ap.ENBname")?.show })],
  [[61], (ie) => ({ mmeName: ie.find("s1ap.MMEname")?.show })],
  [
    [64],
    (ie) => ({
      tais: ie
        .all("s1ap.SupportedTAs_Item_element")
        .flatMap((item) => item.plmns().map((plmn) => ({ plmn, tac: item.number("s1ap.tAC") }))),
    }),
  ],
  [[65], (ie) => ({ timeToWaitS: numberInName(ie.find("s1ap.TimeToWait")) })],
  [[67], taiIn],
  [[73], (ie) => ({ securityKey: ie.bytes("s1ap.SecurityKey") })],
  [
    [74],
    (ie) => ({ radioCapability: ie.bytes("s1ap.UERadioCapability") }),
    "UECapabilityInfoIndication",
  ],
  [[75], (ie) => ({ gummei: gummeiIn(ie) }), "InitialUEMessage"],
  [[80], (ie) => ({ ueIdentityIndex: bitsOf(ie.find("s1ap.UEIdentityIndexValue")) })],
  [[87], (ie) => ({ relativeCapacity: ie.number("s1ap.RelativeMMECapacity") })],
  [[92, 93], (ie) => (itemsIn(ie).length === 0 ? {} : { connections: itemsIn(ie).map(idsIn) })],
  [[96], (ie) => ({ sTmsi: sTmsiIn(ie) }), "InitialUEMessage"],
  [[100], (ie) => ({ cellIdentity: ie.number("s1ap.CellIdentity") })],
  [[101], (ie) => ({ action: ie.number("s1ap.overloadAction") })],
  [
    [105],
    (ie) => ({
      servedGummeis: ie.all("s1ap.ServedGUMMEIsItem_element").map((item) => ({
        plmns: item.plmns(),
        mmeGroups: numbers(item.all("s1ap.MME_Group_ID")),
        mmeCodes: numbers(item.all("s1ap.MME_Code")),
      })),
    }),
  ],
  [[134], (ie) => ({ establishmentCause: ie.number("s1ap.RRC_Establishment_Cause") })],
  [[137], (ie) => ({ defaultPagingDrxMs: 10 * numberInName(ie.find("s1ap.PagingDRX")) })],
  [[154], (ie) => ({ gummeis: ie.all("s1ap.GUMMEI_element").map(gummeiIn) })],
  [[158], (ie) => ({ newMmeUeId: idsIn(ie).mmeUeId }), "PathSwitchRequestAcknowledge"],
  [
    [161],
    (ie) => ({ trafficLoadReductionPercent: ie.number("s1ap.TrafficLoadReductionIndication") }),
  ],
];

/** A message's name in the standard, as `name`, and the fields that stormbed uses. */
export function s1apReading(pdu: Field): { name: string; body: Record<string, unknown> } {
  const name = pdu.find("s1ap.value_element")?.find(/_element$/)?.line ?? "";
  const body = {};
  for (const ie of pdu.all("s1ap.ProtocolIE_Field_element")) {
    const id = ie.number("s1ap.id") ?? -1;
    const [, read, onlyIn = name] = READINGS.find(([ids]) => ids.includes(id)) ?? [];
    if (read !== undefined && onlyIn === name) Object.assign(body, defined(read(ie)));
  }
  return { name, body };
}

export function isNameOf(kind: string, name: string): boolean {
  return kind.replace("s1Paging", "paging").toLowerCase() === name.replace("-", "").toLowerCase();
}
