/** The guard and the observer that docs/contributing.md shows, each put in by its one line. */
import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { expect, test, vi } from "vitest";
import { environmentOf } from "../../src/library/environment.js";
import { GUARDS } from "../../src/lower/guards/guards.js";
import { observeSteps } from "../../src/lower/observers/steps.js";
import * as arithmetic from "../../src/math/arithmetic.js";
import * as functions from "../../src/math/functions.js";
import { platform } from "../../src/platform/node.js";
import { jobOf } from "../../src/runtime/ts/job.js";
import { experimentOf } from "../../src/study/experiment.js";
import { openSession } from "../../src/study/open.js";
import { readJob } from "../../src/study/session.js";
import { setUp } from "../../src/study/setup.js";
import { installed } from "../engines/support.js";
import { workshop } from "../support/kernels.js";

vi.mock("../../src/lower/observers/steps.js", { spy: true });
const { folder, modelOf } = workshop();
vi.stubEnv("CELLSTEP_CACHE", `${folder}/cache`);

const page = readFileSync(new URL("../../docs/contributing.md", import.meta.url), "utf8");
const [{ guardLeaps }, { observeSizes }] = [...page.matchAll(/```ts\n(.*?)```/gs)].map(([, source]) => {
  const module = {};
  new Function("module", "require", transformSync(source, { loader: "ts", format: "cjs" }).code)(module, (path) =>
    path.includes("arithmetic") ? arithmetic : functions,
  );
  return module.exports;
});

test.each(["js", ...(installed("cc") ? ["c"] : [])])(
  "the observer sees the steps that the guard allows, on %s",
  async (engine) => {
    observeSteps.mockImplementation(observeSizes);
    const longestSteps = async () => {
      const options = { engine, end: 50, sample: 50, cells: { slope: [1, 4] } };
      const setup = await setUp(
        experimentOf(modelOf("t x=0 slope=1", "der(x) = slope"), options, platform),
        environmentOf({}),
      );
      const session = await openSession(setup, platform, {}, { steps: "x" });
      const sizes = [[], []];
      await readJob(session, jobOf(session.manifest, session.order), {
        sizes: (cell, [, size]) => sizes[cell].push(size),
      });
      for (const steps of sizes) expect(steps.reduce((sum, size) => sum + size)).toBeCloseTo(50, 10);
      return sizes.map((steps, cell) => Math.max(...steps) * options.cells.slope[cell]);
    };
    expect(Math.min(...(await longestSteps()))).toBeGreaterThan(5);
    GUARDS.push(guardLeaps);
    const leaps = await longestSteps().finally(() => GUARDS.pop());
    expect(leaps.map((leap) => leap > 0.5 && leap <= 1)).toEqual([true, true]);
  },
);
