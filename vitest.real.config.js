// Tests against a real MME, which test/real-mme/support/environment.ts finds.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/real-mme/**/*.test.ts"],
    fileParallelism: false,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
