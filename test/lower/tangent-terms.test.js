/** What an observer needs to differentiate a measure: tangents as its terms, and the movement of a step's edge. */
import { expect, test, vi } from "vitest";
import { sensitivityOf } from "../../src/compiler/sensitivity.js";
import { environmentOf } from "../../src/library/environment.js";
import { emissionOf } from "../../src/lower/model/code.js";
import { emitStores, storesOf } from "../../src/lower/model/emit.js";
import { observeSteps } from "../../src/lower/observers/steps.js";
import { add, mul } from "../../src/math/arithmetic.js";
import { constant } from "../../src/math/graph.js";
import { platform } from "../../src/platform/node.js";
import { jobOf } from "../../src/runtime/ts/job.js";
import { experimentOf } from "../../src/study/experiment.js";
import { openSession } from "../../src/study/open.js";
import { readJob } from "../../src/study/session.js";
import { setUp } from "../../src/study/setup.js";
import { model } from "../support/steps.js";

vi.mock("../../src/lower/observers/steps.js", { spy: true });

/** Reports the middle of each step: its time, a term's value, and the shift of the edge at its end. */
const observeMiddles = (term) => ({
  terms: [term],
  observer(parts, step, channels) {
    const { k, field } = parts.run;
    const [outlet, record, graph] = [channels.stream("middles", 3, 1), k.vector("middle", 3), step.graph()];
    const values = [parts.time, graph.value(term), step.edgeShift(0)];
    return {
      observe(accepted) {
        step.place(constant(0.5), graph.elementsRead(values, parts.point));
        k.set(parts.time, add(field.time, mul(0.5, step.span)));
        emitStores(graph, storesOf(record, values), emissionOf(parts));
        outlet.write(record, accepted);
      },
    };
  },
});

test("an observer sees tangents inside a step, and how its edge moves", async () => {
  const input = model("x' = if(x < 2, k*x, 0); z' = 1; y = 3*x + k", { z: 0, x: 1, k: 0.5 });
  const options = { engine: "js", end: 3, sample: 3, rtol: 1e-8, sensitivity: ["k"] };
  const setup = await setUp(experimentOf(input, options, platform), environmentOf({}));
  observeSteps.mockImplementation((shown) => observeMiddles(sensitivityOf(setup.problem, shown, "k")));
  const session = await openSession(setup, platform, {}, { steps: "y" });
  const records = [];
  await readJob(session, jobOf(session.manifest, session.order), { middles: (_, record) => records.push([...record]) });

  const edge = 2 * Math.LN2;
  for (const [t, slope] of records) expect(slope).toBeCloseTo(1 + (t < edge ? 3 * t * Math.exp(t / 2) : 0), 5);
  expect(records.map(([, , shift]) => shift).filter(Boolean)).toEqual([expect.closeTo(-2 * edge, 6)]);
});
