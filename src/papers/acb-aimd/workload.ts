// The paper's two-cell workloads as ordinary scenarios. A frame is one 10 ms slot.
export const FRAME_MS = 10;
export const CLASS_ONE = "class-1";
export const classTwoIn = (cell: number): string => `class-2-cell-${cell}`;

const BUFFER = 150;
const CLASS_ONE_OF_A_CELL = { devices: 200, activity: 0.06 };

export interface Workload {
  /** Class II devices in each cell. */
  readonly devices: number;
  /** When each cell's burst begins. */
  readonly burstsAtS: readonly [number, number];
  /** D, in requests a frame. */
  readonly service: number;
  readonly settling: string;
  /** What the paper leaves out, and we chose to match its figures. */
  readonly fitted: string;
}

const FITTED = "12 Class I requests a frame in each cell; a buffer of 150";

export const MAIN: Workload = {
  devices: 10_000,
  burstsAtS: [0, 3],
  service: 14,
  settling: "0.8s",
  fitted: `${FITTED}; 10,000 Class II devices in each cell`,
};
/** Of the paper's section 5.2. */
export const ERROR_STUDY: Workload = {
  devices: 15_000,
  burstsAtS: [0, 5],
  service: 20,
  settling: "1s",
  fitted: FITTED,
};

/**
 * The paper counts the queue after a frame's service. Ours is checked when the frame's requests
 * arrive, so it also holds those that the frame will serve, but for the one in service.
 */
export function lengthOnArrival(afterService: number, { service }: Workload): number {
  return afterService + service - 1;
}

export const published = { profile: "published", classOne: CLASS_ONE_OF_A_CELL };

export function radioWith(preambles: number | readonly number[]): object {
  return {
    slot: `${FRAME_MS}ms`,
    preambles,
    collision: "all-fail",
    grants: "unlimited",
    backoff: "0ms",
    responseWindow: "0ms",
    transmissions: "unlimited",
  };
}

/** One preamble for each request, collided or not. */
export const CLASS_ONE_KEYS = { priority: "normal", start: "idle", transmissions: 1, retries: 0 };

/** Class I sends service requests, which cost nothing: that is its separate capacity. */
export function scenarioOf(
  workload: Workload,
  seconds: number,
  schemes: object,
): Record<string, unknown> {
  const { devices, activity } = CLASS_ONE_OF_A_CELL;
  const classOneRate = `${(2 * devices * activity * 1_000) / FRAME_MS}/s`;
  const classTwo = workload.burstsAtS.map((atS, index): [string, object] => [
    classTwoIn(index + 1),
    {
      count: workload.devices,
      priority: "low",
      start: "idle",
      cells: [index + 1],
      retries: 0,
      traffic: [{ do: "tau", shape: "beta", at: `${atS}s`, over: "10s" }],
    },
  ]);
  return {
    duration: `${seconds}s`,
    drain: "0s",
    sampleEvery: `${FRAME_MS}ms`,
    network: { cells: 2, radio: radioWith([100, 150]) },
    mme: {
      capacity: `${(workload.service * 1_000) / FRAME_MS}/s`,
      queue: lengthOnArrival(BUFFER, workload),
      costs: { "service-request": 0 },
      t3412: "unlimited",
    },
    devices: {
      [CLASS_ONE]: {
        ...CLASS_ONE_KEYS,
        count: 2 * devices,
        traffic: [{ do: "service-request", shape: "poisson", rate: classOneRate }],
      },
      ...Object.fromEntries(classTwo),
    },
    schemes,
  };
}
