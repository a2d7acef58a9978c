import type { Scheme } from "../api.js";
import { Control } from "./control.js";
import { figures } from "./figures.js";
import { read, send } from "./messages.js";
import { admmeMetrics } from "./metrics.js";
import { options, type Options } from "./options.js";
import { sitePart } from "./site.js";
import { routeBetween, Tree } from "./tree.js";

/** A UE's state has a level for each candidate, and must fit in one payload. */
const CANDIDATES_MAX = 64;

/** Kominami et al., with four baselines on the same hook. */
export const admme: Scheme<Options> = {
  name: "admme",
  summary: "MMEs at eNodeB, SGW and PGW sites pass UEs on by attractor selection (Kominami et al.)",
  options,
  figures,
  controls: () => ["placement"],

  refuse({ changes, repeatEvery = Infinity }, network) {
    const enbs = new Tree(network).inTier("enb");
    const [first, last] = [enbs[0], enbs.at(-1)];
    if (first === undefined || last === undefined) {
      return "it places UEs in a tree of sites, and this network has none; add sites: {} under network, and remove any mme.count";
    }
    const candidates = routeBetween(first, last).codes.length;
    if (candidates > CANDIDATES_MAX) {
      return `a UE could have ${candidates} ADMMEs to choose from, past the limit of ${CANDIDATES_MAX}; lower mmes under network.sites`;
    }
    if (changes.some(({ at }) => at >= repeatEvery)) {
      return "each of changes must come before repeatEvery; make repeatEvery longer";
    }
    const ordered = changes.every(({ at }, index) => at > (changes[index - 1]?.at ?? -1));
    return ordered ? undefined : "each of changes must be later than the one before; reorder them";
  },

  mme(mme, chosen) {
    const tree = new Tree(mme.network);
    const site = tree.at(mme.node);
    return site && sitePart(mme, tree, site, chosen);
  },

  control(node, chosen) {
    const control = new Control(node, chosen);
    return { onMessage: (from, payload) => control.receive(from, payload) };
  },

  /** Passes its site's echoes to the UEs and back. */
  enb(enb) {
    const {
      swarm,
      mmes: [site = ""],
    } = enb.cell;
    return { onMessage: (from, payload) => enb.send(from === swarm ? site : swarm, payload) };
  },

  swarm(swarm) {
    const responses = swarm.instruments.histogram(admmeMetrics.response);
    return {
      onCellChange: () => "update",
      onMessage(from, payload) {
        const { probe } = read(payload);
        if (probe) send(swarm, from, { answer: { sentMs: probe.sentMs } });
      },
      onRequestEnd({ procedure, dueMs }, succeeded) {
        const placed = procedure === "tau" || procedure === "attach";
        if (succeeded && placed) responses.record(swarm.clock.nowMs - dueMs);
      },
    };
  },
};
