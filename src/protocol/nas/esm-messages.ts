// The messages of TS 24.301 8.3: the type, the header's bearer id and PTI, the mandatory IEs, and
// the optional ones.
import { bits, field, flag, optional, when } from "../binary/table.js";
import type { EsmReject, NasBodies } from "../messages/nas.js";
import { APN, filled, OCTET, optionalFlag, PDN_ADDRESS, PdnType, QOS, TFT } from "./elements.js";
import { half, lv, tlv, tv } from "./formats.js";
import { esm, type MessageTable, refusing } from "./message-table.js";

export type MessageTables = { readonly [Kind in keyof NasBodies]?: MessageTable<NasBodies[Kind]> };

const RequestType = { initial: 1, emergency: 4 } as const;

const bearerId = field("bearerId", bits(4));
const pti = field("pti", OCTET);
const OF_TRANSACTION = [filled(4), pti] as const;
const OF_BEARER = [bearerId, filled(8)] as const;
const OF_BOTH = [bearerId, pti] as const;

const CAUSE = field("esmCause", OCTET);
const LINKED_BEARER = [filled(4), field("linkedBearerId", bits(4))] as const;
const LOW_PRIORITY = half(0xc, optionalFlag("lowPriority"));
const OPTIONAL_APN = tlv(0x28, optional("apn", APN));
const LLC_SAPI = tv<unknown>(0x32, 2);

const reject = (type: number): MessageTable<EsmReject> =>
  refusing(
    ["extensions"],
    esm(type, OF_TRANSACTION, [CAUSE], [tlv(0x37, optional("t3396", OCTET))]),
  );

const esmStatus = esm<NasBodies["esmStatus"]>(0xe8, OF_BOTH, [CAUSE]);

export const UPLINK_ESM = {
  activateDefaultBearerAccept: esm(0xc2, OF_BEARER),
  activateDedicatedBearerAccept: esm(0xc6, OF_BEARER),
  modifyBearerAccept: esm(0xca, OF_BEARER),
  deactivateBearerAccept: esm(0xce, OF_BEARER),
  pdnConnectivityRequest: esm(
    0xd0,
    OF_TRANSACTION,
    [
      filled(4, PdnType.ipv4),
      flag("emergency", 4, { on: RequestType.emergency, off: RequestType.initial, mask: 0b111 }),
    ],
    [half(0xd, optionalFlag("withholdsApn")), OPTIONAL_APN, LOW_PRIORITY],
  ),
  pdnDisconnectRequest: esm(0xd2, OF_TRANSACTION, LINKED_BEARER),
  bearerResourceAllocationRequest: esm(
    0xd4,
    OF_TRANSACTION,
    [...LINKED_BEARER, lv(TFT), lv(QOS)],
    [LOW_PRIORITY],
  ),
  esmInformationResponse: esm(0xda, OF_TRANSACTION, [], [OPTIONAL_APN]),
  esmStatus,
} satisfies MessageTables;

export const DOWNLINK_ESM = {
  activateDefaultBearerRequest: esm(
    0xc1,
    OF_BOTH,
    [lv(QOS), lv(field("apn", APN)), lv(PDN_ADDRESS)],
    [LLC_SAPI, tv(0x58, 2)],
  ),
  activateDedicatedBearerRequest: esm(
    0xc5,
    OF_BOTH,
    [...LINKED_BEARER, lv(QOS), lv(TFT)],
    [LLC_SAPI],
  ),
  modifyBearerRequest: esm(
    0xc9,
    OF_BOTH,
    [],
    [
      tlv(
        0x5b,
        when(({ qci }) => qci !== undefined, QOS),
      ),
      LLC_SAPI,
    ],
  ),
  deactivateBearerRequest: esm(0xcd, OF_BOTH, [CAUSE]),
  pdnConnectivityReject: reject(0xd1),
  // It has no back-off timer.
  pdnDisconnectReject: refusing(["extensions", "t3396"], esm(0xd3, OF_TRANSACTION, [CAUSE])),
  bearerResourceAllocationReject: reject(0xd5),
  esmInformationRequest: esm(0xd9, OF_TRANSACTION),
  esmStatus,
} satisfies MessageTables;
