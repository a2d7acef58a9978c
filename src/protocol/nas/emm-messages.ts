// The messages of TS 24.301 8.2: the type, the mandatory IEs, and the optional ones. Two halves of
// an octet stand high nibble first, where the standard lists the low one first.
import { bits, field, flag, octets, optional, record, uint, when } from "../binary/table.js";
import type {
  AttachRequest,
  DetachRequest,
  IdentityResponse,
  RegistrationAccept,
} from "../messages/nas.js";
import {
  filled,
  GUTI,
  IMEI,
  IMEISV,
  IMSI,
  KSI,
  OCTET,
  octetsUpTo,
  oneIdentity,
  optionalFlag,
  PACKET_SERVICES,
  TAI_LIST,
  TMSI,
} from "./elements.js";
import { DOWNLINK_ESM, type MessageTables, UPLINK_ESM } from "./esm-messages.js";
import { half, lv, lvE, tlv, tv } from "./formats.js";
import { emm, refusing } from "./message-table.js";

const EPS_ONLY = 1;
const TA_UPDATED = 0;
const NATIVE_GUTI = filled(4, 0);
/** The octets of the ciphering and the integrity algorithms. Any that follow are skipped. */
const CAPABILITY = uint(2);

const CAUSE = field("emmCause", OCTET);
const LOW_PRIORITY = half(0xd, optionalFlag("lowPriority"));
const T3346 = tlv(0x5f, optional("t3346", OCTET));
const NEW_GUTI = tlv(0x50, optional("guti", GUTI));
const NEW_TAIS = tlv(0x54, optional("tais", TAI_LIST));

/** The old P-TMSI signature, last visited TAI, DRX, old LAI and additional information. */
const UNUSED_IN_REQUESTS = [tv(0x19, 4), tv(0x52, 6), tv(0x5c, 3), tv(0x13, 6), tv(0x17, 2)];
/** The LAI, EMM cause, T3402 and T3423. */
const UNUSED_IN_ACCEPTS = [tv(0x13, 6), tv(0x53, 2), tv(0x17, 2), tv(0x59, 2)];
const UE_NONCE = tv(0x55, 5);

const FEATURE_SUPPORT = tlv(
  0x64,
  when<RegistrationAccept>(
    (body) => body.takesExtendedServiceRequest === true,
    flag("takesExtendedServiceRequest", 8, { on: 0x20 }),
  ),
);
const T3412_EXTENDED = tlv(0x5e, optional("t3412Extended", OCTET));

const EITHER_WAY: MessageTables = { detachAccept: emm(0x46), emmStatus: emm(0x60, [CAUSE]) };

export const UPLINK_EMM: MessageTables = {
  ...EITHER_WAY,
  attachRequest: refusing(
    ["extensions"],
    emm(
      0x41,
      [
        KSI,
        filled(1),
        field("attachType", bits(3)),
        lv(oneIdentity<AttachRequest>({ imsi: IMSI, oldGuti: GUTI })),
        lv(field("ueNetworkCapability", CAPABILITY)),
        lvE(field("pdnConnectivityRequest", record(UPLINK_ESM.pdnConnectivityRequest.layout))),
      ],
      [
        ...UNUSED_IN_REQUESTS,
        LOW_PRIORITY,
        half(
          0xe,
          when<AttachRequest>(({ oldGuti }) => oldGuti !== undefined, NATIVE_GUTI),
        ),
        half(0xc, optionalFlag("knowsExtendedT3412")),
      ],
    ),
  ),
  attachComplete: emm(0x43, [lvE(UPLINK_ESM.activateDefaultBearerAccept.layout)]),
  detachRequest: refusing(
    ["emmCause"],
    emm(0x45, [
      KSI,
      flag("switchOff", 1),
      field("detachType", bits(3)),
      lv(oneIdentity<DetachRequest>({ guti: GUTI, imsi: IMSI })),
    ]),
  ),
  trackingAreaUpdateRequest: refusing(
    ["extensions"],
    emm(
      0x48,
      [KSI, flag("active", 1), field("updateType", bits(3)), lv(field("oldGuti", GUTI))],
      [
        ...UNUSED_IN_REQUESTS,
        UE_NONCE,
        tlv(0x58, optional("ueNetworkCapability", CAPABILITY)),
        half(0xe, NATIVE_GUTI),
        LOW_PRIORITY,
      ],
    ),
  ),
  trackingAreaUpdateComplete: emm(0x4a),
  extendedServiceRequest: refusing(
    ["extensions"],
    emm(0x4c, [KSI, PACKET_SERVICES, lv(field("mTmsi", TMSI))], [LOW_PRIORITY]),
  ),
  gutiReallocationComplete: emm(0x51),
  authenticationResponse: emm(0x53, [lv(field("res", octetsUpTo(4, 16)))]),
  identityResponse: emm(0x56, [
    lv(
      oneIdentity<IdentityResponse>(
        { imsi: IMSI, imei: IMEI, imeisv: IMEISV, tmsi: TMSI },
        { mayBeNone: true },
      ),
    ),
  ]),
  authenticationFailure: emm(0x5c, [CAUSE], [tlv(0x30, optional("auts", octets(14)))]),
  securityModeComplete: emm(0x5e, [], [tlv(0x23, optional("imeisv", IMEISV))]),
  securityModeReject: emm(0x5f, [CAUSE]),
};

export const DOWNLINK_EMM: MessageTables = {
  ...EITHER_WAY,
  attachAccept: emm(
    0x42,
    [
      filled(8, EPS_ONLY),
      field("t3412", OCTET),
      lv(field("tais", TAI_LIST)),
      lvE(
        field(
          "activateDefaultBearerRequest",
          record(DOWNLINK_ESM.activateDefaultBearerRequest.layout),
        ),
      ),
    ],
    [NEW_GUTI, ...UNUSED_IN_ACCEPTS, FEATURE_SUPPORT, T3412_EXTENDED],
  ),
  attachReject: refusing(
    ["extensions"],
    emm(
      0x44,
      [CAUSE],
      [
        tlv(
          0x78,
          optional("pdnConnectivityReject", record(DOWNLINK_ESM.pdnConnectivityReject.layout)),
        ),
        T3346,
      ],
    ),
  ),
  detachRequest: refusing(
    ["switchOff", "ksi", "guti", "imsi"],
    emm(
      0x45,
      [filled(5), field("detachType", bits(3))],
      [tv(0x53, 2, optional("emmCause", OCTET))],
    ),
  ),
  trackingAreaUpdateAccept: emm(
    0x49,
    [filled(8, TA_UPDATED)],
    [
      tv(0x5a, 2, optional("t3412", OCTET)),
      NEW_GUTI,
      NEW_TAIS,
      ...UNUSED_IN_ACCEPTS,
      FEATURE_SUPPORT,
      T3412_EXTENDED,
    ],
  ),
  trackingAreaUpdateReject: refusing(["extensions"], emm(0x4b, [CAUSE], [T3346])),
  serviceReject: refusing(["extensions"], emm(0x4e, [CAUSE], [tv(0x5b, 2), T3346])),
  gutiReallocationCommand: emm(0x50, [lv(field("guti", GUTI))], [NEW_TAIS]),
  authenticationRequest: emm(0x52, [
    filled(4),
    KSI,
    field("rand", octets(16)),
    lv(field("autn", octets(16))),
  ]),
  authenticationReject: emm(0x54),
  identityRequest: emm(0x55, [filled(5), field("identityType", bits(3))]),
  securityModeCommand: emm(
    0x5d,
    [
      filled(1),
      field("cipheringAlgorithm", bits(3)),
      filled(1),
      field("integrityAlgorithm", bits(3)),
      filled(4),
      KSI,
      lv(field("replayedUeCapability", CAPABILITY)),
    ],
    [half(0xc, optionalFlag("wantsImeisv", 0b111)), UE_NONCE, tv(0x56, 5)],
  ),
  emmInformation: refusing(["extensions"], emm(0x61, [], [tv(0x46, 2), tv(0x47, 8)])),
};
