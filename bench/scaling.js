import { runVirtual, unlimited } from "./runs.js";
import { count } from "./table.js";

const times = (ratio) => `${Number(ratio.toFixed(1))} ×`;

function everyDeviceOnce(devices, network) {
  const traffic = [{ do: "service-request", shape: "uniform" }];
  return unlimited({ duration: "10s", network, devices: { all: { count: devices, traffic } } });
}

/** For each thing that grows, its smaller size and the scenario of any size. */
const DIMENSIONS = {
  devices: { size: 15_000, unit: "", scenarioOf: (devices) => everyDeviceOnce(devices) },
  cells: {
    size: 50,
    unit: "",
    scenarioOf: (cells) => everyDeviceOnce(200 * cells, { cells, radio: {} }),
  },
  duration: {
    size: 30,
    unit: " s",
    scenarioOf: (seconds) =>
      unlimited({
        duration: `${seconds}s`,
        network: { cells: 2, radio: {} },
        devices: {
          all: {
            count: 5_000,
            traffic: [{ do: "service-request", shape: "poisson", rate: "400/s" }],
          },
        },
      }),
  },
};

export async function scalingRows() {
  const rows = [];
  for (const [name, { size, unit, scenarioOf }] of Object.entries(DIMENSIONS)) {
    const small = await runVirtual(scenarioOf(size), scenarioOf(size));
    const large = await runVirtual(scenarioOf(10 * size), scenarioOf(size));
    const row = (what, key, format) => [
      `Ten times the ${name}, from ${count(size)}${unit}: ${what}`,
      `${times(large[key] / small[key])} (${format(small[key])} to ${format(large[key])})`,
    ];
    rows.push(
      row("CPU time", "cpuS", (seconds) => `${seconds.toFixed(1)} s`),
      row("memory", "rssMb", (mb) => `${count(mb)} MB`),
    );
  }
  return rows;
}

const DAY_DEVICES = 100_000;
const UPDATES_A_DAY = 4;

function periodicUpdates(devices, periodMin, periods) {
  return unlimited({
    duration: `${periods * periodMin}min`,
    network: { radio: {}, cells: 7 },
    mme: { t3412: `${periodMin}min` },
    devices: { all: { count: devices, start: "idle" } },
  });
}

/** The same periodic updates, spread over a day and packed into minutes. */
export async function idleDayRows() {
  const warmUp = periodicUpdates(10_000, 1, 1);
  // Side by side, so that both meet the same machine.
  const [day, packed] = await Promise.all(
    [(24 * 60) / UPDATES_A_DAY, 1].map((periodMin) =>
      runVirtual(periodicUpdates(DAY_DEVICES, periodMin, UPDATES_A_DAY), warmUp),
    ),
  );
  const ratio = day.cpuS / day.updates / (packed.cpuS / packed.updates);
  return [
    [
      `A virtual day of ${count(DAY_DEVICES)} idle devices, against its messages alone`,
      `${times(ratio)} (${day.cpuS.toFixed(1)} s for ${count(day.updates)} updates)`,
    ],
  ];
}
