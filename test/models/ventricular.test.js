// The bundled human ventricular models against their papers' figures, and against the conservation of charge.
import { describe, expect, test } from "vitest";
import { solve } from "../support/steps.js";

const [TUSSCHER, OHARA] = ["ten-tusscher-2006", "ohara-rudy-2011"];
const TYPES = { cell_type: [0, 1, 2] };

const spread = (values) => Math.max(...values) - Math.min(...values);
const within = (actual, expected, share) => expect(Math.abs(actual / expected - 1)).toBeLessThan(share);

/** One column of a population of the three types, as an array for each. */
const byType = (result, values) => TYPES.cell_type.map((cell) => values.filter((_, n) => result.rows[n][0] === cell));

/** The first beat of each type. */
async function beats(name) {
  const sample = 0.02;
  const result = await solve(name, { end: 450, sample, cells: TYPES, record: ["V"] });
  return byType(result, result.V).map((V) => {
    const [rest, peak] = [V[0], Math.max(...V)];
    const slopes = V.slice(1).map((value, n) => (value - V[n]) / sample);
    const upstroke = Math.max(...slopes);
    const end = V.findLastIndex((value) => value > peak - 0.9 * (peak - rest));
    return { rest, upstroke, apd90: (end - slopes.indexOf(upstroke)) * sample };
  });
}

test("ten Tusscher's epicardial cell rests at -85.8 mV and beats for 306 ms, and the midmyocardial longest", async () => {
  const [endo, epi, mid] = await beats(TUSSCHER);
  within(epi.rest, -85.8, 0.005);
  within(epi.apd90, 306, 0.025);
  within(endo.apd90, epi.apd90, 0.01);
  expect(mid.apd90).toBeGreaterThan(epi.apd90 + 50);
});

test("O'Hara-Rudy's endocardial cell rises at 254 V/s and beats for 273 ms, between the other types", async () => {
  const [endo, epi, mid] = await beats(OHARA);
  within(endo.upstroke, 254, 0.025);
  within(endo.apd90, 273, 0.025);
  expect(epi.apd90).toBeLessThan(endo.apd90 - 20);
  expect(mid.apd90).toBeGreaterThan(endo.apd90 + 50);
});

/** Free and bound calcium, with buffers that are each a capacity and a dissociation constant. */
const total = (free, ...buffers) => buffers.reduce((sum, [capacity, K]) => sum + (capacity * free) / (free + K), free);

/** The charge of the ions in the cell over the membrane's capacitance, in mV. */
const IONS = {
  [TUSSCHER]({ Nai, Ki, Cai, Cass, CaSR }) {
    const cytoplasm = 16.404 * (Nai + Ki + 2 * total(Cai, [0.2, 0.001]));
    const stores = 2 * (0.05468 * total(Cass, [0.4, 0.00025]) + 1.094 * total(CaSR, [10, 0.3]));
    return ((cytoplasm + stores) * 96485.3415) / 185;
  },
  [OHARA]({ Nai, Nass, Ki, Kss, Cai, Cass, CaNSR, CaJSR }, type) {
    const myoplasm = 0.68 * (Nai + Ki + 2 * total(Cai, [type === 1 ? 0.065 : 0.05, 0.00238], [0.07, 0.0005]));
    const subspace = 0.02 * (Nass + Kss + 2 * total(Cass, [0.047, 0.00087], [1.124, 0.0087]));
    const stores = 2 * (0.0552 * CaNSR + 0.0048 * total(CaJSR, [10, 0.8]));
    const volumePerCapacitance = (1000 * 0.0011 * 0.01) / (4 * (0.0011 + 0.01));
    return (myoplasm + subspace + stores) * 96485 * volumePerCapacitance;
  },
};

describe.each([
  [TUSSCHER, 15],
  [OHARA, 0],
])("%s", (name, singular) => {
  test("conserves charge in each type, the stimulus included", async () => {
    const result = await solve(name, { end: 1500, sample: 5, rtol: 1e-9, cells: TYPES });
    const excess = result.rows.map(([type], n) => {
      const state = Object.fromEntries(Object.entries(result).map(([column, values]) => [column, values[n]]));
      return IONS[name](state, type) - state.V;
    });
    for (const values of byType(result, excess)) expect(spread(values)).toBeLessThan(1e-3);
  });

  test("starts on the endocardial cell's steady beat", async () => {
    const [before, after] = (await solve(name, { end: 1000, sample: 1000, rtol: 1e-8 })).rows;
    for (let i = 2; i < before.length; i++) within(after[i], before[i], 1e-3);
  });

  test(`has its currents by their usual names, and their limits at ${singular} mV`, async () => {
    const record = ["INa", "ICaL", "Ito", "IKr", "IKs", "IK1", "INaCa", "INaK", "INab", "ICab", "Iion"];
    const cells = { V: [singular, singular + 1e-6] };
    const result = await solve(name, { end: 1e-6, sample: 1e-6, cells, record });
    const [at, beside] = result.rows.filter(([, time]) => time === 0);
    for (let i = 2; i < at.length; i++) within(at[i], beside[i], 1e-5);
  });
});
