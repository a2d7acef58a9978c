import { onMean, type Paper, type Row } from "../contract/index.js";
import { burstOf } from "./experiments.js";

// The report's own results could not be checked against its text, so none is quoted.
const loads = [
  { devices: 5_000, band: onMean({ min: 99.9 }, 0) },
  { devices: 10_000, band: onMean({ min: 99.9 }, 0) },
  { devices: 30_000, band: onMean({ min: 28, max: 34 }, 0.41) },
].map((load) => ({
  ...load,
  label: `${load.devices.toLocaleString("en")} devices`,
  burst: burstOf(load.devices),
}));

const rows = loads.flatMap(({ label: section, burst, band }): Row[] => [
  { section, label: "Access success (%)", ours: burst.number("successPercent"), band },
  { section, label: "Collision probability (%)", ours: burst.number("collisionPercent") },
  { section, label: "Preambles per success", ours: burst.number("preamblesPerSuccess") },
]);

export const paper: Paper = {
  citation: "3GPP TR 37.868, Study on RAN Improvements for Machine-type Communications",
  standard: {
    seeds: { normal: 20, quick: 3 },
    experiments: loads.map((load) => load.burst),
    rows,
    figures: [
      {
        title: "Access success against the size of the burst",
        x: { label: "Devices" },
        y: { label: "Access success (%)" },
        lines: [
          {
            label: "Ours",
            points: loads.map(({ devices, burst }) => ({
              x: devices,
              y: burst.number("successPercent"),
            })),
          },
        ],
      },
      ...loads.map(({ label, burst }) => ({
        title: `Random access of ${label}`,
        x: { label: "Time (s)" },
        y: { label: "Devices a second" },
        lines: [
          { label: "Started", curve: burst.curve("started") },
          { label: "Granted", curve: burst.curve("granted") },
        ],
      })),
    ],
  },
};
