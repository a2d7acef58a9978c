// Tests that need more than Node (a browser, Docker, tshark, root) or more time than `npm test` has.
import { defineConfig } from "vitest/config";

/** These read no wall clock, so a busy machine only slows them. */
const COMPUTING = [
  "simulation",
  "trace-captures",
  "transport-fuzz",
  "wire-captures",
  "wire-tshark",
].map((name) => `test/system/${name}.test.ts`);

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "computing",
          include: COMPUTING,
          testTimeout: 900_000,
          hookTimeout: 900_000,
          sequence: { groupOrder: 0 },
        },
      },
      {
        test: {
          name: "live",
          include: ["test/system/**/*.test.ts"],
          exclude: COMPUTING,
          fileParallelism: false,
          testTimeout: 300_000,
          hookTimeout: 300_000,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
