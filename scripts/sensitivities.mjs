// Checks --sensitivity against central differences, and measures its cost. Give it models and, for each, eight
// parameters are taken: those of the stimulus and then the conductances.
//
//   node scripts/sensitivities.mjs [--engine wasm] [--rtol 1e-6] [--nudge 1e-5] [--repeats 25] MODEL:END...
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { explain, run } from "../dist/index.js";

const { values: flags, positionals: models } = parseArgs({
  allowPositionals: true,
  options: {
    nudge: { type: "string", default: "1e-5" },
    repeats: { type: "string", default: "25" },
    engine: { type: "string", default: "wasm" },
    rtol: { type: "string", default: "1e-6" },
  },
});
const [COUNT, NUDGE, EXACT] = [8, Number(flags.nudge), 1e-12];
const PREFERRED = [/stim.*(start|offset|duration)/i, /\.(g_?[a-z]|P_?Ca)\w*$/i, /./];

const traceOf = async (simulation) => (await simulation.collect())[0].values;

/** The parameters that are not 0, with their values, the preferred ones first. */
async function parametersOf(model, options) {
  const { variables } = await explain(model, { onWarning() {} });
  const names = variables.flatMap(({ name, role }) => (role === "constvar" ? name : []));
  const values = await traceOf(await run(model, { ...options, end: 0, sample: undefined, record: names }));
  const ordered = new Set(PREFERRED.flatMap((pattern) => names.filter((name) => pattern.test(name))));
  const chosen = [...ordered].filter((name) => values[name][0] !== 0).slice(0, COUNT);
  return Object.fromEntries(chosen.map((name) => [name, values[name][0]]));
}

/** The least time of several runs, in ms, which is the one that other load has disturbed least. */
async function costOf(simulation) {
  const times = [];
  for (let n = 0; n < Number(flags.repeats); n++) {
    await simulation.collect();
    times.push(1000 * simulation.stats.seconds.simulate);
  }
  return Math.min(...times);
}

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The worst error of any state and row, relative to the peak of that sensitivity, or of state/parameter if that is more. */
async function errorOf(found, exact, set) {
  const states = await traceOf(exact);
  let worst = 0;
  for (const [name, value] of Object.entries(set)) {
    const [above, below] = [
      await traceOf(exact.with({ set: { [name]: value * (1 + NUDGE) } })),
      await traceOf(exact.with({ set: { [name]: value * (1 - NUDGE) } })),
    ];
    for (const [state, values] of Object.entries(states)) {
      const wanted = above[state].map((high, row) => (high - below[state][row]) / (2 * NUDGE * value));
      const errors = found[`d(${state})/d(${name})`].map((slope, row) => slope - wanted[row]);
      worst = Math.max(worst, largest(errors) / (Math.max(largest(wanted), largest(values) / Math.abs(value)) || 1));
    }
  }
  return worst;
}

console.log("| model | states | error | steps | with sensitivities | ms | with sensitivities | cost in runs |");
console.log("| --- | --- | --- | --- | --- | --- | --- | --- |");
for (const given of models) {
  const colon = given.lastIndexOf(":");
  const [model, end] = [given.slice(0, colon), Number(given.slice(colon + 1))];
  // No row may fall on an edge of the stimulus, where there is no derivative.
  const common = { end, sample: end / 97.3, engine: flags.engine, rtol: Number(flags.rtol), onWarning() {} };
  const label = basename(model).replace(/\.\w+$/, "");
  try {
    const set = await parametersOf(model, common);
    const plain = await run(model, { ...common, set });
    const both = await run(model, { ...common, set, sensitivity: Object.keys(set) });
    const error = await errorOf(await traceOf(both), await run(model, { ...common, set, rtol: EXACT }), set);
    const [one, all] = [await costOf(plain), await costOf(both)];
    const cells = [label, plain.columns.length, error.toExponential(0), plain.stats.steps, both.stats.steps];
    console.log(`| ${[...cells, one.toFixed(2), all.toFixed(2), (all / one).toFixed(1)].join(" | ")} |`);
  } catch (error) {
    console.log(`| ${label} | ${error.message.split("\n")[0]} |`);
    process.exitCode = 1;
  }
}
