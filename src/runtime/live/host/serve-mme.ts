import { InputError } from "../../../kernel/input-error.js";
import type { NodeSettings } from "../../../nodes/node-settings.js";
import type { CellSettings, MmeAddress } from "../../../nodes/settings.js";
import type { Address } from "../../../scenario/address.js";
import type { VariantPlan } from "../../../scenario/plan.js";
import { targetLabels } from "../control/labels.js";
import { EnbListener, ENBS_MAX } from "../s1/enb-listener.js";
import { Standalone } from "./standalone.js";
import { mmeWithBackEnds } from "./with-back-ends.js";

/** The plan's MME, alone, with a place for each eNodeB that may come. */
function settingsAlone({ network, schemes }: VariantPlan, name: string): NodeSettings {
  const place = network.mmes.findIndex((mme) => mme.name === name);
  if (network.mmes[place]?.tier !== "pool") {
    const names = network.mmes.filter(({ tier }) => tier === "pool").map((mme) => mme.name);
    throw new InputError(`only an MME of a pool can listen for S1: ${names.join(", ") || "none"}`);
  }
  const unfit = schemes.find(({ scheme }) => scheme.ownFields ?? scheme.control !== undefined)
    ?.scheme.name;
  if (unfit !== undefined) {
    throw new InputError(`${unfit} needs stormbed's other nodes, so its MME cannot listen alone`);
  }
  const relativeCapacity = network.mmes[place].address ? 255 : network.mmes[place].relativeCapacity;
  const cells = Array.from({ length: ENBS_MAX }, (_, at): CellSettings => ({
    id: at + 1,
    enb: `enb-${at + 1}`,
    swarm: "",
    tac: network.cells[0]?.tac ?? 1,
    neighbours: [],
    mmes: [name],
    homeMmeCodes: [place + 1],
  }));
  const mmes = [{ name, codes: [place + 1], relativeCapacity, tier: "pool" as const }];
  return {
    name,
    role: "mme",
    network: { ...network, wire: "3gpp", cells, mmes },
    schemes,
    traffic: [],
    reliablePeers: cells.map(({ enb }) => enb),
  };
}

/** Makes this process stormbed's own MME on plain SCTP, for any eNodeBs. It starts empty. */
export async function serveMme(
  plan: VariantPlan,
  name: string,
  { s1, http }: { readonly s1: MmeAddress; readonly http: Address },
): Promise<void> {
  const settings = settingsAlone(plan, name);
  const host = new Standalone(name);
  const listener = new EnbListener(host.instruments, host.log, host.events);
  await listener.listen(s1);
  host.start(listener, (env) => mmeWithBackEnds(settings, env));
  await host.serve({ http, labels: targetLabels(plan, settings), close: () => listener.close() });
}
