import { defineConfig } from "vitest/config";
import { vitePlugin } from "./scripts/inline.mjs";

export default defineConfig({
  plugins: [vitePlugin],
  test: {
    include: ["test/**/*.test.js"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: "100%",
    reporters: ["default", "./test/support/left-out.js"],
  },
});
