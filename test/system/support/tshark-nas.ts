// tshark's reading of a NAS message, in the words of the message model. It uses none of the codec.
import { defined, Field } from "./tshark.js";

const CONTAINER = "ESM message container";

const isSet = (field: Field, name: string) => field.number(name) === 1 || undefined;
const textOf = (field: Field, name: string) => field.find(name)?.show;

const ksi = (m: Field) => m.number("nas_eps.emm.nas_key_set_id");
const imsi = (m: Field) => textOf(m, "e212.imsi");
const emmCause = (m: Field) => m.number("nas_eps.emm.cause");
const esmCause = (m: Field) => m.number("nas_eps.esm.cause");
const pti = (m: Field) => m.number("nas_eps.esm.proc_trans_id");
const bearerId = (m: Field) => m.number("nas_eps.bearer_id");
const linkedBearerId = (m: Field) => m.number("nas_eps.esm.linked_bearer_id");
const qci = (m: Field) => m.find(/^EPS quality of service/)?.number("nas_eps.esm.qci");
const apn = (m: Field) => textOf(m, "gsm_a.gm.sm.apn") || undefined;
const lowPriority = (m: Field) => isSet(m, "gsm_a.gm.gmm.device_prop_low_prio");

function timer(m: Field, title: RegExp): number | undefined {
  const octet = m.find(title)?.find(/gprs_timer\d?$/);
  return octet && parseInt(octet.hex, 16);
}

function guti(m: Field) {
  const identity = m.find(/^EPS mobile identity( - (Old )?GUTI)?$/);
  return (
    identity?.find("nas_eps.emm.m_tmsi") && {
      plmn: identity.plmns()[0],
      mmeGroup: identity.number("nas_eps.emm.mme_grp_id"),
      mmeCode: identity.number("nas_eps.emm.mme_code"),
      mTmsi: identity.number("nas_eps.emm.m_tmsi"),
    }
  );
}

/** Each area is in the PLMN that was named last. */
function tais(m: Field) {
  const list = m.find(/^Tracking area identity list/);
  const plmns = list?.plmns() ?? [];
  let place = -1;
  return list?.all(/tai\.mcc$|tai_tac$/).flatMap(({ name, show }) => {
    if (name.endsWith("tac")) return [{ plmn: plmns[place], tac: Number(show) }];
    place += 1;
    return [];
  });
}

function capability(m: Field): number | undefined {
  const flags = m.find(/^UE (network|security) capability/)?.all(/^nas_eps\.emm\.(128)?e[ei]a\d$/);
  return flags && parseInt(flags.map(({ show }) => show).join(""), 2);
}

const granted = (m: Field) => ({
  t3412: timer(m, /T3412 value/),
  t3412Extended: timer(m, /T3412 extended/),
  tais: tais(m),
  guti: guti(m),
  takesExtendedServiceRequest: isSet(m, "nas_eps.emm.esr_ps"),
});
const emmReject = (m: Field) => ({ emmCause: emmCause(m), t3346: timer(m, /T3346/) });
const esmReject = (m: Field) => ({
  pti: pti(m),
  esmCause: esmCause(m),
  t3396: timer(m, /Back-off|T3396/),
});
const command = (m: Field) => ({ pti: pti(m), bearerId: bearerId(m) });
const accept = (m: Field) => ({ bearerId: bearerId(m) });
const caused = (m: Field) => ({ emmCause: emmCause(m) });
const empty = () => ({});

function ipv4Address(m: Field): number | undefined {
  const address = m.find("nas_eps.esm.pdn_ipv4");
  return address && parseInt(address.hex, 16);
}

/** By tshark's name for the type. `inner` is the body in the message's ESM container. */
const READINGS: Record<string, [string, (m: Field, inner?: NasReading) => object]> = {
  "Attach request": [
    "attachRequest",
    (m, inner) => ({
      attachType: m.number("nas_eps.emm.eps_att_type"),
      ksi: ksi(m),
      imsi: imsi(m),
      oldGuti: guti(m),
      ueNetworkCapability: capability(m),
      pdnConnectivityRequest: inner?.body,
      lowPriority: lowPriority(m),
      knowsExtendedT3412: isSet(m, "gsm_a.ext_periodic_timers"),
    }),
  ],
  "Attach accept": [
    "attachAccept",
    (m, inner) => ({ ...granted(m), activateDefaultBearerRequest: inner?.body }),
  ],
  "Attach complete": ["attachComplete", (_, inner) => ({ ...inner?.body })],
  "Attach reject": [
    "attachReject",
    (m, inner) => ({
      ...emmReject(m),
      pdnConnectivityReject: inner?.kind === "pdnConnectivityReject" ? inner.body : undefined,
    }),
  ],
  "Detach request": [
    "detachRequest",
    (m) => ({
      detachType: m.number(/detach_type_[ud]l$/),
      switchOff: isSet(m, "nas_eps.emm.switch_off"),
      ksi: ksi(m),
      guti: guti(m),
      imsi: imsi(m),
      emmCause: emmCause(m),
    }),
  ],
  "Detach accept": ["detachAccept", empty],
  "Tracking area update request": [
    "trackingAreaUpdateRequest",
    (m) => ({
      updateType: m.number("nas_eps.emm.update_type_value"),
      ksi: ksi(m),
      oldGuti: guti(m),
      active: isSet(m, "nas_eps.emm.active_flg"),
      ueNetworkCapability: capability(m),
      lowPriority: lowPriority(m),
    }),
  ],
  "Tracking area update accept": ["trackingAreaUpdateAccept", granted],
  "Tracking area update complete": ["trackingAreaUpdateComplete", empty],
  "Tracking area update reject": ["trackingAreaUpdateReject", emmReject],
  "Extended service request": [
    "extendedServiceRequest",
    (m) => ({ ksi: ksi(m), mTmsi: m.number("3gpp.tmsi"), lowPriority: lowPriority(m) }),
  ],
  "Service reject": ["serviceReject", emmReject],
  "GUTI reallocation command": [
    "gutiReallocationCommand",
    (m) => ({ guti: guti(m), tais: tais(m) }),
  ],
  "GUTI reallocation complete": ["gutiReallocationComplete", empty],
  "Authentication request": [
    "authenticationRequest",
    (m) => ({ ksi: ksi(m), rand: m.bytes("gsm_a.dtap.rand"), autn: m.bytes("gsm_a.dtap.autn") }),
  ],
  "Authentication response": [
    "authenticationResponse",
    (m) => ({ res: m.bytes("nas_eps.emm.res") }),
  ],
  "Authentication reject": ["authenticationReject", empty],
  "Authentication failure": [
    "authenticationFailure",
    (m) => ({ ...caused(m), auts: m.bytes("gsm_a.dtap.auts") }),
  ],
  "Identity request": [
    "identityRequest",
    (m) => ({ identityType: m.number("nas_eps.emm.id_type2") }),
  ],
  "Identity response": [
    "identityResponse",
    (m) => ({
      imsi: imsi(m),
      imei: textOf(m, "gsm_a.imei"),
      imeisv: textOf(m, "gsm_a.imeisv"),
      tmsi: m.number("3gpp.tmsi"),
    }),
  ],
  "Security mode command": [
    "securityModeCommand",
    (m) => ({
      cipheringAlgorithm: m.number("nas_eps.emm.toc"),
      integrityAlgorithm: m.number("nas_eps.emm.toi"),
      ksi: ksi(m),
      replayedUeCapability: capability(m),
      wantsImeisv: isSet(m, "nas_eps.emm.imeisv_req"),
    }),
  ],
  "Security mode complete": [
    "securityModeComplete",
    (m) => ({ imeisv: textOf(m, "gsm_a.imeisv") }),
  ],
  "Security mode reject": ["securityModeReject", caused],
  "EMM status": ["emmStatus", caused],
  "EMM information": ["emmInformation", empty],

  "Activate default EPS bearer context request": [
    "activateDefaultBearerRequest",
    (m) => ({ ...command(m), qci: qci(m), apn: apn(m), ipv4Address: ipv4Address(m) }),
  ],
  "Activate default EPS bearer context accept": ["activateDefaultBearerAccept", accept],
  "Activate dedicated EPS bearer context request": [
    "activateDedicatedBearerRequest",
    (m) => ({ ...command(m), linkedBearerId: linkedBearerId(m), qci: qci(m) }),
  ],
  "Activate dedicated EPS bearer context accept": ["activateDedicatedBearerAccept", accept],
  "Modify EPS bearer context request": [
    "modifyBearerRequest",
    (m) => ({ ...command(m), qci: qci(m) }),
  ],
  "Modify EPS bearer context accept": ["modifyBearerAccept", accept],
  "Deactivate EPS bearer context request": [
    "deactivateBearerRequest",
    (m) => ({ ...command(m), esmCause: esmCause(m) }),
  ],
  "Deactivate EPS bearer context accept": ["deactivateBearerAccept", accept],
  "PDN connectivity request": [
    "pdnConnectivityRequest",
    (m) => ({
      pti: pti(m),
      apn: apn(m),
      emergency: m.number("nas_eps.esm_request_type") === 4 || undefined,
      withholdsApn: isSet(m, "nas_eps.esm.eit"),
      lowPriority: lowPriority(m),
    }),
  ],
  "PDN connectivity reject": ["pdnConnectivityReject", esmReject],
  "PDN disconnect request": [
    "pdnDisconnectRequest",
    (m) => ({ pti: pti(m), linkedBearerId: linkedBearerId(m) }),
  ],
  "PDN disconnect reject": ["pdnDisconnectReject", esmReject],
  "Bearer resource allocation request": [
    "bearerResourceAllocationRequest",
    (m) => ({
      pti: pti(m),
      linkedBearerId: linkedBearerId(m),
      qci: qci(m),
      lowPriority: lowPriority(m),
    }),
  ],
  "Bearer resource allocation reject": ["bearerResourceAllocationReject", esmReject],
  "ESM information request": ["esmInformationRequest", (m) => ({ pti: pti(m) })],
  "ESM information response": ["esmInformationResponse", (m) => ({ pti: pti(m), apn: apn(m) })],
  "ESM status": ["esmStatus", (m) => ({ ...command(m), esmCause: esmCause(m) })],
};

export interface NasReading {
  /** "unsupported" for what the model lacks. */
  readonly kind: string;
  readonly body: object;
}

const isCsFallback = (m: Field) => (m.number("nas_eps.emm.service_type") ?? 8) >> 2 !== 2;

/** Undefined if tshark found no type: a Service Request, or a message that is ciphered. */
export function nasReading(message: Field): NasReading | undefined {
  const type = /: (.+) \(0x\w+\)$/.exec(message.find(/nas_msg_e[ms]m_type$/)?.line ?? "")?.[1];
  if (type === undefined) return undefined;
  const container = message.children.find(({ show }) => show === CONTAINER);
  const own = new Field("", "", "", "");
  own.children.push(...message.children.filter((child) => child !== container));
  const inner = container && nasReading(container);
  const lacksInner = inner?.kind === "unsupported" && type !== "Attach reject";
  const hasImei = own.find("nas_eps.emm.imei") !== undefined;
  if (!(type in READINGS) || lacksInner || hasImei || isCsFallback(own))
    return { kind: "unsupported", body: {} };
  const [kind, read] = READINGS[type];
  return { kind, body: defined(read(own, inner)) };
}
