// One cell of the model, for your own program. It runs in Node and in a browser, and needs only cell-kernel.mjs.
// cell.d.mts describes the interface.
import { embedding, instantiate } from "./cell-kernel.mjs";

const { at, integers, reals, messages, culprits } = embedding;
const variables = new Map(embedding.variables.map((variable) => [variable.name, variable]));

const fill = (message, variable, time) =>
  message.replace(/\{(?:variable|time)\}/g, (slot) => String(slot === "{time}" ? time : variable));

function refuse(message, variable, time) {
  throw new RangeError(fill(message, variable, time));
}

function settingsOf({ dt = 0, rtol = 0, atol = 0, maxStep = 0, ...others }) {
  for (const name of Object.keys(others)) throw new RangeError(`there is no option ${name}`);
  if (![dt, rtol, atol, maxStep].every((x) => Number.isFinite(x) && x >= 0) || rtol >= 1) refuse(messages.badOptions);
  const step = dt || reals.defaultDt;
  if (step && maxStep) refuse(messages.stepTwice);
  if (!step && !integers.errorControl) refuse(messages.needsStep);
  return {
    dt: step,
    rtol: rtol || (step ? reals.newtonRtol : reals.controlRtol),
    atol,
    maxStep: maxStep || Number.POSITIVE_INFINITY,
  };
}

// A process can have only some thousands of WebAssembly memories, so all cells take turns in one instance.
const kernel = instantiate();
let occupant;

export class Cell {
  /** This cell's workspace: the kernel's while it is the occupant, and otherwise its own. */
  #resting = new Float64Array(kernel.workspace.length);
  #w = this.#resting;
  /** Whether the kernel has seen every `set`, and whether what it computes for `get` is up to date. */
  #seen = false;
  #shown = false;

  constructor(options = {}) {
    for (const [name, value] of Object.entries(settingsOf(options))) this.#w[at[name]] = value;
    this.#w.fill(Number.NaN, at.inputs, at.inputs + integers.inputCount);
    this.#w[at.status] = integers.fresh;
  }

  get time() {
    return this.#w[this.#failed ? at.time : at.end];
  }

  get warning() {
    return this.#w[at.slid] ? fill(messages.slid, "", this.#w[at.slidAt]) : undefined;
  }

  set(name, value) {
    const variable = variables.get(name);
    if (!variable) refuse(messages.cannotSet, name);
    if (variable.input < 0) refuse(messages.notSettable, name);
    if (!Number.isFinite(value)) refuse(messages.badValue, name);
    const started = this.#w[at.end] > 0;
    if (started) this.#check();
    else this.#w[variable.rival] = Number.NaN;
    this.#w[started ? variable.slot : variable.input] = (value - variable.offset) / variable.scale;
    this.#w[at.changed] = 1;
    this.#seen = this.#shown = false;
    if (started && variable.pending) this.#run(this.#w[at.end]);
  }

  get(name) {
    const variable = variables.get(name);
    if (!variable || variable.shown < 0) refuse(messages.cannotGet, name);
    if (!(variable.computed ? this.#shown : this.#seen)) this.#run(this.#w[at.end]);
    this.#check();
    return this.#w[variable.shown];
  }

  advance(time) {
    const [now, dt] = [this.#w[at.end], this.#w[at.dt]];
    if (now > 0) this.#check();
    if (!Number.isFinite(time) || time < now) refuse(messages.badTime, "", now);
    if (time / (dt || this.#w[at.maxStep]) > reals.mostSteps) refuse(messages.tooFar, "", time);
    const steps = dt && time / dt;
    if (Math.abs(steps - Math.round(steps)) > reals.drift + reals.rounding * steps) refuse(messages.offGrid, "", time);
    this.#run(time);
    this.#check();
  }

  get #failed() {
    return this.#w[at.status] > integers.finished;
  }

  #check() {
    if (!this.#failed) return;
    const w = this.#w;
    const message = embedding[w[at.dt] > 0 ? "fixedFailures" : "failures"][w[at.status]];
    throw new Error(fill(message, culprits[w[at.culprit]] ?? messages.unknownCulprit, w[at.time]));
  }

  #run(end) {
    if (occupant !== this) {
      if (occupant) {
        occupant.#resting.set(kernel.workspace);
        occupant.#w = occupant.#resting;
      }
      kernel.workspace.set(this.#resting);
      this.#w = kernel.workspace;
      occupant = this;
    }
    this.#seen = true;
    this.#shown = end === this.#w[at.end];
    this.#w[at.until] = this.#w[at.end] = end;
    kernel.advance();
  }
}
