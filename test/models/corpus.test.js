// The bundled human ventricular models against the curated files of github.com/Chaste/cellml, state by state.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { solve } from "../support/steps.js";

const folder = fileURLToPath(new URL("../../../shared/corpus/cardiac/models/", import.meta.url));

/** Pairs of our name and the curated file's, from `ours:theirs`, or from one name that both use. */
const pairs = (text) => text.split(/\s+/).map((pair) => [pair.split(":")[0], pair.split(":").at(-1)]);

const MODELS = {
  "ten-tusscher-2006": {
    start: 100,
    states: pairs(`V m h j d f f2 fCass r s xr1:Xr1 xr2:Xr2 xs:Xs RyR_ready:R_prime
      Nai:Na_i Ki:K_i Cai:Ca_i Cass:Ca_ss CaSR:Ca_SR`),
  },
  "ohara-rudy-2011": {
    start: 10,
    states: pairs(`V:v CaMK_trapped:CaMKt m h_fast:hf h_slow:hs h_slow_P:hsp j j_P:jp mL hL hL_P:hLp
      a a_P:ap i_fast:iF i_slow:iS i_fast_P:iFp i_slow_P:iSp d f_fast:ff f_fast_P:ffp f_slow:fs
      fCa_fast:fcaf fCa_fast_P:fcafp fCa_slow:fcas jCa:jca n:nca xr_fast:xrf xr_slow:xrs xs1 xs2 xK1:xk1
      Jrel_plain:Jrelnp Jrel_P:Jrelp Nai:nai Nass:nass Ki:ki Kss:kss Cai:cai Cass:cass CaNSR:cansr CaJSR:cajsr`),
  },
};

const TWO_BEATS = { end: 2000, sample: 1, rtol: 1e-9, atol: 1e-13 };

/** Expects each state to stay within 1e-6 of its largest magnitude, from the curated file's initial values. */
async function expectAgreement(name, ourValues, file, theirValues) {
  const { start, states } = MODELS[name];
  const theirs = await solve(`${folder}${file}.cellml`, { ...TWO_BEATS, set: theirValues });
  const initial = Object.fromEntries(states.map(([our, their]) => [our, theirs[their][0]]));
  const ours = await solve(name, { ...TWO_BEATS, set: { ...initial, stim_start: start, ...ourValues } });
  // A row begins with its cell and its time.
  for (const { rows } of [ours, theirs]) expect(rows[0]).toHaveLength(2 + states.length);
  for (const [our, their] of states) {
    const error = Math.max(...theirs[their].map((value, n) => Math.abs(value - ours[our][n])));
    expect(error / Math.max(...theirs[their].map(Math.abs)), our).toBeLessThan(1e-6);
  }
}

// The epicardial cells are in another bath, so that a concentration written as a number would show.
const BATH = { Ko: 4, Nao: 135, Cao: 2.5 };

describe.runIf(existsSync(folder))("two beats agree with the curated file (needs ../shared)", () => {
  test.each([
    ["ten-tusscher-2006", { cell_type: 0 }, "ten_tusscher_model_2006_endo", {}],
    ["ten-tusscher-2006", { cell_type: 1, ...BATH }, "ten_tusscher_model_2006_epi", { K_o: 4, Na_o: 135, Ca_o: 2.5 }],
    ["ten-tusscher-2006", { cell_type: 2 }, "ten_tusscher_model_2006_M", {}],
    ["ohara-rudy-2011", { cell_type: 0 }, "ohara_rudy_2011_endo", {}],
    ["ohara-rudy-2011", { cell_type: 1, ...BATH }, "ohara_rudy_2011_epi", { ko: 4, nao: 135, cao: 2.5 }],
    ["ohara-rudy-2011", { cell_type: 2 }, "ohara_rudy_2011_endo", { celltype: 2 }],
  ])("%s with %j", expectAgreement);
});
