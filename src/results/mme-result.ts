import type { Labels } from "../kernel/instruments.js";
import { cellMetrics, mmeMetrics } from "../nodes/metrics.js";
import { hasExternalMme, type MmeSite, type NetworkSettings } from "../nodes/settings.js";
import { formatAddress } from "../scenario/address.js";
import type { Recording } from "./recording.js";
import type { MmeResult, VariantResult } from "./summary.js";
import { serverFigures, utilisationOf } from "./server-figures.js";

/** What picks one MME's series. Other nodes measure an external one, and name it in a label. */
export function labelsOfMme({ name, address }: MmeSite): Labels {
  return address === undefined ? { node: name } : { mme: name };
}

function mmeResult(measured: Recording, mmes: readonly MmeSite[], labels?: Labels): MmeResult {
  const isExternal = hasExternalMme({ mmes });
  // Each swarm knows only the peak of its own share of what waits for an external MME.
  const sampled = mmes.flatMap((site) =>
    site.address ? measured.perInterval(mmeMetrics.queueLength, labelsOfMme(site)) : [],
  );
  const inside = (value: number): number => (isExternal ? NaN : value);
  return {
    ...serverFigures(measured, mmeMetrics, labels),
    followUpsDropped: inside(measured.total(mmeMetrics.followUpsDropped, labels)),
    stale: inside(measured.total(mmeMetrics.stale, labels)),
    queueMax: sampled.reduce(
      (most, length) => Math.max(most, length),
      measured.peak(mmeMetrics.queueLengthPeak, labels),
    ),
    utilisation: inside(
      utilisationOf(measured.total(mmeMetrics.busy, labels), mmes.length, measured.endMs),
    ),
    registered: inside(measured.total(mmeMetrics.registered, labels)),
  };
}

export function mmeResults(
  { mmes }: NetworkSettings,
  measured: Recording,
): Pick<VariantResult, "mme" | "mmes" | "externalMme"> {
  const addresses = mmes.flatMap(({ address }) => (address ? formatAddress(address) : []));
  const externalMme = {
    addresses,
    s1Losses: measured.total(cellMetrics.s1Losses),
    errorIndications: measured.total(cellMetrics.errors),
  };
  return {
    mme: mmeResult(measured, mmes),
    mmes: Object.fromEntries(
      mmes.map((site) => [site.name, mmeResult(measured, [site], labelsOfMme(site))]),
    ),
    ...(addresses.length > 0 && { externalMme }),
  };
}
