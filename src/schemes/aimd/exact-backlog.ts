import type { SwarmApi, SwarmHooks } from "../api.js";
import { pb } from "../payloads.js";
import { END_OF_SLOT, SlotTicker } from "./slot-ticker.js";

/** An idealisation: the swarm tells an eNodeB that asks how many of its devices wait. */
export function tellBacklog(swarm: SwarmApi): SwarmHooks {
  const tickers = new Map<string, SlotTicker>();
  for (const { id, enb } of swarm.network.cells.filter((cell) => cell.swarm === swarm.node)) {
    const tell = (): boolean => {
      const devices = swarm.backlog(id, "low");
      swarm.send(enb, pb.IdealBacklog.encode({ devices }).finish());
      return devices > 0;
    };
    const ticker = new SlotTicker(swarm, END_OF_SLOT, tell);
    tickers.set(enb, ticker);
    ticker.wake();
  }
  return { onMessage: (enb) => tickers.get(enb)?.wake() };
}
