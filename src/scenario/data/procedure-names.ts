import { PROCEDURES, type Procedure } from "../../nodes/settings.js";
import { foldHeading } from "./table.js";

const PROCEDURE_NAMES = new Map<string, Procedure>([
  ...PROCEDURES.flatMap((name) =>
    [name, `${name}request`].map((spelling) => [foldHeading(spelling), name] as const),
  ),
  ["trackingareaupdate", "tau"],
  ["trackingareaupdaterequest", "tau"],
  ["extendedservicerequest", "service-request"],
  ["controlplaneservicerequest", "service-request"],
  ["pdnconnectivityrequest", "pdn-connect"],
]);

/** Takes `Service Request` and `SERVICE_REQUEST` too. */
export function procedureOf(text: string): Procedure | undefined {
  return PROCEDURES.find((name) => name === text) ?? PROCEDURE_NAMES.get(foldHeading(text));
}

/**
 * For each Initial UE Message in Wireshark's Info of a packet, the name of its procedure, which is
 * empty if Wireshark gives none.
 */
export function proceduresInInfo(info: string): string[] {
  return info
    .split(/initial ?UE ?Message/i)
    .slice(1)
    .map((rest) => {
      const name = /^[\s,]*([^,([]*)/.exec(rest)?.[1] ?? "";
      return procedureOf(name) ?? "";
    });
}
