import type { SystemInformation } from "./messages/radio.js";

/** Whether a cell says anything that it will have to take back: barring, or a scheme's payload. */
export function isInForce(content: SystemInformation): boolean {
  const barring = content.barringForMoSignalling ?? content.barringForMoData ?? content.eab;
  const flags = [barring, content.fineBarring, content.cellBarred, content.barringForEmergency];
  return flags.some(Boolean) || (content.extensions?.length ?? 0) > 0;
}
