// Table 1 ranks the schemes' signalling in words, and does not say which messages it counts.
import { differs, inSection, margin, onMean, type Row } from "../contract/index.js";
import { main, SIGNALLING_S } from "./experiments.js";
import { above } from "./row.js";

const { ranOnly, cnOnly, joint } = main;
const others = [ranOnly, cnOnly];

export const signallingRows: readonly Row[] = inSection(
  `Table 1: signalling messages of both cells in the first ${SIGNALLING_S} s`,
  [
    { label: "RAN-only: barring updates", ours: ranOnly.number("barringUpdates") },
    { label: "CN-only: feedback", ours: cnOnly.number("feedback") },
    { label: "CN-only: with its RRC rejects", ours: cnOnly.number("controlMessagesAndRejects") },
    { label: "Joint: feedback", ours: joint.number("feedback") },
    { label: "Joint: barring updates", ours: joint.number("barringUpdates") },
    {
      ...above(
        "Feedback and barring updates: joint, less the next highest",
        joint.number("controlMessages"),
        others.map((run) => run.number("controlMessages")),
        50,
      ),
      note: "True by construction: the joint scheme sends both kinds of message.",
    },
    {
      label: "With RRC rejects: joint, less the next highest",
      ours: margin(
        [joint.number("controlMessagesAndRejects")],
        others.map((run) => run.number("controlMessagesAndRejects")),
      ),
      ...differs(
        "above 0",
        onMean({ min: -32_500, max: -29_000 }, 300),
        "CN-only sends a reject for each request that it turns away, and these far outnumber the joint scheme's messages.",
      ),
    },
  ],
);
