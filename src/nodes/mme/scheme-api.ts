import { extensionOf } from "../common/scheme-parts.js";
import type { MmeApi } from "../hooks/mme.js";
import type { PartApi } from "../hooks/part.js";
import type { MmePieces } from "./assemble.js";

export function mmeApi(pieces: MmePieces, api: PartApi, scheme: string): MmeApi {
  const { core, queue, enbs, admission, paging, ues, path, connections } = pieces;
  return {
    ...api,
    queue,
    backEnds: pieces.backEnds.views,
    codes: core.site.codes,
    get enbs() {
      return enbs.names;
    },
    get connections() {
      return connections.size;
    },
    isConnected: (device) => ues.ofDevice(device)?.connection !== undefined,
    registered: (mmeCode) => ues.count(mmeCode),
    decide: (request, decision) => admission.decide(request, decision),
    startOverload: (overload, enb) => enbs.overload.set(overload, enb),
    stopOverload: (enb) => enbs.overload.set(undefined, enb),
    page: (device) => paging.pageForScheme(device),
    pageGroup: (index, payload, enb) => paging.pageGroup(index, extensionOf(scheme, payload), enb),
    awaitAnswer: (device, withinMs) => paging.awaitAnswer(device, withinMs),
    detach: (device, options) => paging.requestDetach(device, options?.reattach === true),
    tell: (device, payload) => {
      const connection = ues.ofDevice(device)?.connection;
      if (connection === undefined) return false;
      path.send(connection, "emmInformation", { extensions: [extensionOf(scheme, payload)] });
      return true;
    },
  };
}
