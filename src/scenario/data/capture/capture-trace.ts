import { InputError } from "../../../kernel/input-error.js";
import type { Procedure } from "../../../nodes/settings.js";
import { type AccessCause, causeNamed } from "../../../protocol/access.js";
import { s1apCodec } from "../../../protocol/s1ap/codec.js";
import { SecurityHeader, securityHeaderOf } from "../../../protocol/security/nas-security.js";
import { limits } from "../../limits.js";
import { displayPath } from "../text-file.js";
import { countBelow, toMicroseconds, type Trace } from "../trace.js";
import { CUT_SHORT, packetsOf } from "./capture-file.js";
import { isKnownLink, s1apChunksOf } from "./sctp-data.js";

/** The second octet of an initiating message. */
const INITIAL_UE_MESSAGE = 12;
const SECURITY_BYTES = 6;
const PLAIN_EMM = 0x07;

/** Only the NAS message type is read, so that a request with a fault in its body counts too. */
const PROCEDURE_BY_TYPE = new Map<number, Procedure>([
  [0x41, "attach"],
  [0x45, "detach"],
  [0x48, "tau"],
  [0x4c, "service-request"], // Extended
  [0x4d, "service-request"], // Control plane
]);

interface Request {
  readonly timeMs: number;
  readonly procedure: Procedure;
  readonly cause: AccessCause;
}

/** Some stacks mark a first message as ciphered although it never is, so the mark is not heeded. */
function procedureIn(nas: Uint8Array): Procedure | undefined {
  const header = securityHeaderOf(nas);
  if (header === SecurityHeader.serviceRequest) return "service-request";
  const [protocol, type = 0] = nas.subarray(header === SecurityHeader.plain ? 0 : SECURITY_BYTES);
  return protocol === PLAIN_EMM ? PROCEDURE_BY_TYPE.get(type) : undefined;
}

function requestIn(bytes: Uint8Array, timeMs: number): Request | undefined {
  const { kind, body } = s1apCodec().decode(bytes);
  if (kind !== "initialUeMessage") return undefined;
  const procedure = procedureIn(body.nas);
  return procedure && { timeMs, procedure, cause: causeNamed(body.establishmentCause) };
}

function requestsIn(file: string): { requests: Request[]; problems: string[] } {
  const requests: Request[] = [];
  const problems = new Set<string>();
  const seen = new Set<string>();
  for (const packet of packetsOf(file)) {
    if (packet === CUT_SHORT) {
      problems.add("it ends inside a packet, which is left out");
      break;
    }
    if (!isKnownLink(packet.linkType)) {
      problems.add(`packets of link type ${packet.linkType} cannot be read, and are left out`);
    }
    for (const { id, bytes, isWhole } of s1apChunksOf(packet)) {
      if (bytes[0] !== 0 || bytes[1] !== INITIAL_UE_MESSAGE || seen.has(id)) continue;
      if (seen.add(id).size > limits.traceRowsHeld) {
        const limit = `the limit of ${limits.traceRowsHeld} requests`;
        throw new InputError(`${displayPath(file)}: passes ${limit}; split it with editcap`);
      }
      const request = isWhole ? requestIn(bytes, packet.timeMs) : undefined;
      if (request !== undefined) requests.push(request);
    }
  }
  const unread = seen.size - requests.length;
  if (unread > 0) {
    const why = "are cut off, or hold no attach, service request, TAU or detach";
    problems.add(`${unread} of its ${seen.size} Initial UE Messages ${why}, and are left out`);
  }
  return { requests: requests.sort((a, b) => a.timeMs - b.timeMs), problems: [...problems] };
}

/** Each Initial UE Message is one request. The first of any cause falls due at the start. */
export function readCaptureTrace(file: string, causes?: readonly AccessCause[]): Trace {
  const { requests: all, problems } = requestsIn(file);
  const requests = all
    .map((request) => ({
      ...request,
      offsetMs: toMicroseconds(request.timeMs - (all[0]?.timeMs ?? 0)),
    }))
    .filter(({ cause }) => causes?.includes(cause) ?? true);
  if (requests.length === 0) {
    const found = [...new Set(all.map(({ cause }) => cause))].join(", ");
    const reason =
      all.length > 0
        ? `has no request with these causes; choose from ${found}`
        : "has no S1AP Initial UE Message that can be read; capture S1 on the MME's side of any IPsec";
    throw new InputError(
      [reason, ...problems].map((text) => `${displayPath(file)}: ${text}`).join("\n"),
    );
  }
  const offsetsMs = requests.map(({ offsetMs }) => offsetMs);
  return {
    procedures: [...new Set(requests.map(({ procedure }) => procedure))],
    lastMs: offsetsMs.at(-1) ?? 0,
    warnings: problems.map((problem) => `${displayPath(file)}: ${problem}`),
    requestsBefore: (offsetMs) => countBelow(offsetsMs, offsetMs),
    requests: () => requests,
  };
}
