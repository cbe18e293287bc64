/** One scheme on one model, from coarse settings to fine ones, and the search for its cheapest. */
import { present } from "../../diagnostics/error.js";
import { countOf } from "../../diagnostics/wording.js";
import { rounded } from "../../lab/text.js";
import { CONSTANTS, type TimeOptions } from "../../runtime/ts/plan.js";
import { errorsOf, observedOrder } from "./errors.js";
import { MARGIN, type Truth } from "./reference.js";
import type { Finished, Sweep, Trial } from "./result.js";
import type { Settings } from "./settings.js";
import type { Contender } from "./subject.js";
import { timingOf, warmUp } from "./timing.js";
import type { Clock } from "./trial.js";

/** A sweep that chooses its own settings goes on until so many have followed the reference, and the target is met. */
const ENOUGH = { dt: 5, rtol: 7 };
/** With this RRMS, in per cent, a solution is no nearer to the reference than 0 is. */
const ASTRAY = 100;
/** The search ends when the settings on each side of the target are within this ratio. */
const CLOSE = { dt: 1.1, rtol: 1.5 };
const ORDER_POINTS = 3;
/** How many of the first tolerances may time out. */
const LOOSE = 4;

/** The steps divide the time between rows, so that no row is interpolated. */
function ladderOf(control: Sweep["control"], { sample, end }: Settings): number[] {
  const decades = Array.from({ length: 10 }, (_, n) => 10 ** n);
  if (control === "rtol") return decades.map((decade) => rounded(0.1 / decade, 1));
  const steps = decades.flatMap((decade) => [1, 2, 5].map((n) => rounded(Math.min(sample, end) / (n * decade), 15)));
  return steps.filter((step) => end / step <= CONSTANTS.mostSteps);
}

export const follows = (trial: Trial): trial is Finished => trial.status === "ok" && trial.errors.rrms < ASTRAY;

export class Sweeper {
  private readonly trials: Trial[] = [];
  private readonly traces = new Map<number, Float64Array>();
  private warm = false;

  constructor(
    private readonly contender: Contender,
    private readonly control: Sweep["control"],
    private readonly study: Settings,
    private readonly truth: Truth,
    private readonly clock: Clock,
    /** Awaited after each trial, with a guess at the fraction done. */
    private readonly pause: (fraction: number) => Promise<void>,
  ) {}

  async sweep(): Promise<Pick<Sweep, "trials" | "order" | "cheapest" | "trace">> {
    const given = this.control === "dt" ? this.study.steps : this.study.tolerances;
    await this.descend(given);
    // The settings of the search lie too close together to show an order.
    const order = this.noteOrders();
    if (!given) await this.search();
    const trials = this.trials.toSorted((a, b) => b.setting - a.setting);
    const cheapest = this.cheapest();
    const setting = (cheapest ?? trials.find(follows))?.setting;
    return {
      trials,
      ...(order !== undefined && { order }),
      ...(cheapest && { cheapest }),
      ...(setting !== undefined && { trace: { setting, values: [...(this.traces.get(setting) ?? [])] } }),
    };
  }

  private async descend(given: readonly number[] | undefined): Promise<void> {
    const { control, study, trials } = this;
    for (const setting of given ? [...new Set(given)].sort((a, b) => b - a) : ladderOf(control, study)) {
      const trial = await this.attempt(setting);
      // A finer setting takes longer still, except that a loose tolerance can lose its way.
      if (trial.status === "timeout" && (control === "dt" || trials.some(follows) || trials.length > LOOSE)) return;
      if (given) continue;
      const followed = trials.filter(follows);
      const exhausted = followed.length > 1 && followed.slice(-2).every((last) => !this.resolved(last));
      const seconds = followed.reduce((sum, finished) => sum + finished.seconds.median, 0);
      const enough = exhausted || followed.length >= ENOUGH[control] || seconds > study.timeLimit / 3;
      if (enough && (study.target === undefined || this.cheapest())) return;
    }
  }

  /** Bisects between the cheapest setting and the next coarser one. */
  private async search(): Promise<void> {
    const { control, study } = this;
    let good = this.cheapest()?.setting;
    if (good === undefined) return;
    const found = good;
    let bad = Math.min(...this.trials.map(({ setting }) => setting).filter((setting) => setting > found));
    const coarsest = control === "dt" ? study.end : 0.5;
    while (bad / good > CLOSE[control]) {
      const setting = rounded(Math.min(coarsest, Number.isFinite(bad) ? Math.sqrt(good * bad) : 2 * good), 2);
      if (setting <= good || setting >= bad) return;
      if (this.meets(await this.attempt(setting))) good = setting;
      else bad = setting;
    }
  }

  private meets({ errors }: Trial): boolean {
    const { target, measure } = this.study;
    return target !== undefined && (errors?.[measure] ?? Number.POSITIVE_INFINITY) <= target;
  }

  /** By a count and not by the clock, so that it is the same setting every time. */
  private cheapest(): Finished | undefined {
    const meeting = this.trials.filter((trial): trial is Finished => this.meets(trial));
    return meeting.sort((a, b) => a.counts.evaluations - b.counts.evaluations || b.setting - a.setting)[0];
  }

  /** Whether the error stands clear of the reference's own, and of rounding. */
  private resolved({ errors }: Pick<Finished, "errors">): boolean {
    return errors.rrms > Math.max(MARGIN * (this.truth.reference.difference?.rrms ?? 0), 1e-11);
  }

  private noteOrders(): number | undefined {
    const points: [step: number, error: number][] = [];
    for (const [i, trial] of this.trials.entries()) {
      if (!follows(trial) || !this.resolved(trial)) continue;
      points.push([this.control === "dt" ? trial.setting : this.study.end / trial.counts.steps, trial.errors.rrms]);
      const order = observedOrder(points.slice(-2));
      if (order !== undefined) this.trials[i] = { ...trial, order };
    }
    return observedOrder(points.slice(-ORDER_POINTS));
  }

  private async attempt(setting: number): Promise<Trial> {
    const trial = await this.measure(setting);
    this.trials.push(trial);
    await this.pause(this.trials.length / (this.trials.length + ENOUGH[this.control]));
    return trial;
  }

  private async measure(setting: number): Promise<Trial> {
    const { end, sample, atol, maxStep, timeLimit, repeats } = this.study;
    const { simulate, withBeats, compileSeconds } = this.contender;
    const exact = this.truth.solution;
    const options: TimeOptions =
      this.control === "dt" ? { end, sample, dt: setting } : { end, sample, rtol: setting, atol, maxStep };
    const run = (limit = Number.POSITIVE_INFINITY) => simulate(options, limit);
    let outcome = await run(timeLimit);
    if (!this.warm && outcome.status !== "failed") {
      this.warm = true;
      await warmUp(run, compileSeconds, this.clock);
      outcome = await run(timeLimit);
    }
    if (outcome.status !== "ok") return { setting, ...outcome };
    if (!Number.isFinite(errorsOf(outcome, exact).mrms)) return { setting, status: "failed", note: "it blew up" };

    const seconds = await timingOf(run, outcome.seconds, repeats, timeLimit / 2, this.clock);
    const beats = exact.apd90.length > 0 ? await withBeats?.(options, 4 * timeLimit) : undefined;
    const apd90 = beats?.status === "ok" ? beats.apd90 : [];
    const errors = errorsOf({ columns: outcome.columns, apd90 }, exact);
    const miscounted = `${countOf(apd90.length, "whole beat")}, not ${exact.apd90.length}`;
    const note = [
      outcome.note,
      beats && errors.apd90 === null && (beats.status === "ok" ? miscounted : `no APD90: ${beats.note}`),
      !this.resolved({ errors }) && "near the reference's own error",
    ]
      .filter(Boolean)
      .join("; ");
    this.traces.set(setting, present(outcome.columns[0]).subarray(0, outcome.times.length));
    return { setting, status: "ok", ...(note && { note }), errors, counts: outcome.counts, seconds };
  }
}
