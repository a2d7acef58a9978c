import { defineConfig } from "vitest/config";

const loading = {
  experimental: { fsModuleCache: true, fsModuleCachePath: ".cache/vitest" },
  // Plain JavaScript already, and too large to transform in every run.
  server: { deps: { external: [/generated\/messages\.js$/] } },
};

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...loading,
          name: "virtual",
          include: ["test/**/*.test.ts"],
          exclude: ["test/**/*.live.test.ts", "test/system/**", "test/real-mme/**"],
          isolate: false,
          maxWorkers: "100%",
          testTimeout: 60_000,
          sequence: { groupOrder: 0 },
        },
      },
      {
        // These run against the wall clock, so each gets the machine to itself.
        test: {
          ...loading,
          name: "live",
          include: ["test/**/*.live.test.ts"],
          exclude: ["test/system/**", "test/real-mme/**"],
          fileParallelism: false,
          testTimeout: 90_000,
          hookTimeout: 60_000,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
