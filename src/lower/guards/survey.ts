/**
 * Refuses a step that may have passed over a narrow peak, or over two events in quick succession. No feature of the
 * model may travel further within one step than its stages can resolve. Bounds over the interpolant tell where to look,
 * and only values that are really taken cut a step, so bounds that are too wide cost no steps.
 */
import type { Int } from "../../kernel/ir.js";
import type { Cell, Vector } from "../../kernel/vector.js";
import { add, all, and, div, eq, ge, gt, le, lt, mul, not, or, select, sub } from "../../math/arithmetic.js";
import { errorBound, ROUNDING } from "../../math/conditioning.js";
import { abs, clamp, ln, max, min, signOf } from "../../math/functions.js";
import { convert, type Expr, type Operand, type Sym, ZERO } from "../../math/graph.js";
import { emissionOf, type ModelParts } from "../model/code.js";
import { emitStores, storesOf, usableSlope } from "../model/emit.js";
import { type Features, LONGEST } from "../model/features.js";
import type { BlockGraph } from "../model/graph.js";
import type { Screen } from "../model/screen.js";
import { type Bound, highest, lowest, type Place, QUARTIC, Samples, variation } from "./samples.js";

/** A bound on a feature's travel may be a little more than the travel itself. */
const LONGEST_BOUND = LONGEST + 2;
/** A change of sign counts as this much, so one is allowed and two are not. An event counts towards the kinks after it. */
export const [CROSSING, EVENT] = [6, 4];
/** An exponential beyond e to the ± this is taken to be 0 or infinite. */
const FARTHEST = 30;
/** As a fraction of the step. */
const RESOLUTION = 1e-9;
const MOST_ROUNDS = 200;
/** A state inside a step is taken to be known to so many times its error estimate. */
const UNCERTAINTY = 1000;

export interface Surveyed {
  readonly graph: BlockGraph;
  readonly features: Features;
  readonly screen: Screen;
  /** Features that the screen leaves out, since they matter only where `always` holds. */
  readonly more: Pick<Features, "angles" | "margins">;
  readonly always: Expr;
  /** Whether a cell changes within a step. */
  moves(cell: Expr): boolean;
}

/** The attempt that is being looked into. */
export interface Attempted {
  readonly step: Expr;
  readonly end: Expr;
  /** Whether it begins at an event. */
  readonly afterEvent: Expr;
  error(index: Int): Expr;
  readonly place: Place;
  /** Makes the values of `more` right, after `place`. */
  complete(fraction: Expr): void;
}

/** How often a sequence changes sign, times CROSSING. A start at 0 is on the side that it goes to. */
export function crossings(values: readonly Expr[]): Expr {
  const [first, second] = values as [Expr, Expr];
  const sides = [select(eq(first, 0), second, first), ...values.slice(1)];
  return variation(sides.map((value) => select(gt(value, 0), CROSSING, 0)));
}

type Travel = (values: readonly Expr[], weight: Expr) => Expr;

const along =
  (scale: (value: Expr, weight: Expr) => Expr): Travel =>
  (values, weight) =>
    variation(values.map((value) => scale(value, weight)));
const logarithm = (value: Expr): Expr => ln(max(1e-300, value));

export const TRAVEL: Readonly<Record<keyof Features, Travel>> = {
  exponents: along((value, weight) => clamp(mul(weight, value), -FARTHEST, FARTHEST)),
  angles: along(mul),
  bases: along((value, weight) =>
    mul(signOf(value), select(weight, clamp(add(mul(weight, logarithm(abs(value))), FARTHEST), 0, 2 * FARTHEST), 0)),
  ),
  divisors: (values, weight) => {
    const side = signOf(values[0] as Expr);
    return mul(weight, variation(values.map((value) => logarithm(mul(side, value)))));
  },
  kinks: crossings,
  margins: crossings,
};

export function isMonotone(values: readonly Expr[]): Expr {
  const steps = values.slice(1).map((value, i) => sub(value, values[i] as Expr));
  return or(all(steps.map((step) => ge(step, 0))), all(steps.map((step) => le(step, 0))));
}

/** A divisor that only rises or falls makes no peak. One that passes through 0 is a pole or a 0/0, and has no bottom. */
const isHarmless = ({ samples, polygon }: Bound): Expr =>
  or(isMonotone(polygon), and(le(lowest(samples), 0), ge(highest(samples), 0)));

export class Survey {
  private readonly fine: Samples<keyof Features>;
  private readonly features: Features;
  /** For each feature: whether it is left out in this step, and how far it has travelled before and in the latest part. */
  private readonly ignored: Vector;
  private readonly travelled: Vector;
  private readonly latest: Vector;

  constructor(
    private readonly parts: ModelParts,
    private readonly surveyed: Surveyed,
    private readonly attempted: Attempted,
  ) {
    const { k } = parts.run;
    const { graph, features, more } = surveyed;
    const { margins, angles } = features;
    this.features = { ...features, angles: [...angles, ...more.angles], margins: [...margins, ...more.margins] };
    this.fine = new Samples(parts, graph, "features", QUARTIC, this.features);
    const vector = (name: string): Vector => k.vector(`feature_${name}`, this.fine.count);
    [this.ignored, this.travelled, this.latest] = [vector("ignored"), vector("travelled"), vector("latest")];
  }

  /** Goes through the step as far as the fraction `span`, in parts that shrink where there is doubt. Gives how far is safe. */
  march(lanes: Expr, span: Expr): Expr {
    const { fine, attempted, travelled, latest } = this;
    const { k, timeScale } = this.parts.run;
    const finest = k.let(
      "finest",
      max(mul(RESOLUTION, span), div(mul(64 * Number.EPSILON, timeScale), attempted.step)),
    );
    const [safe, width, going] = [k.variable("safe", 0), k.variable("width", span), k.variable("going", lanes)];
    const [bends, rounds] = [k.variable("bends", select(attempted.afterEvent, EVENT, 0)), k.variable("rounds", 0)];
    k.fill(travelled, () => 0);
    k.loop(() => {
      const further = k.let("further", min(add(safe, width), span));
      fine.take(safe, further, (fraction, reads) => {
        attempted.place(fraction, reads);
        attempted.complete(fraction);
      });
      k.when(eq(rounds, 0), () => this.chooseIgnored());
      const { before, seen, possible, bent } = this.measure(bends);
      const beyond = k.let("beyond", gt(seen, LONGEST));
      k.set(going, and(going, not(and(beyond, gt(safe, 0), ge(before, LONGEST / 2)))));
      const passed = k.let("passed", and(going, or(and(not(beyond), le(possible, LONGEST_BOUND)), le(width, finest))));
      k.fill(travelled, (i) => add(travelled.at(i), latest.at(i)), passed);
      k.set(bends, bent, passed);
      k.set(width, mul(select(passed, 2, 0.25), sub(further, safe)));
      k.set(safe, further, passed);
      k.set(rounds, add(rounds, 1));
      k.set(going, and(going, lt(safe, span), lt(rounds, MOST_ROUNDS)));
      k.exit("none", going);
    });
    return safe;
  }

  /** The longest travel before the latest part, with it, and at most. All the kinks count together, as `bends`. */
  private measure(bends: Expr): Record<"before" | "seen" | "possible" | "bent", Expr> {
    const { fine, ignored, travelled, latest } = this;
    const { k } = this.parts.run;
    const [before, bent, mayBend] = [
      k.variable("before", bends),
      k.variable("bent", bends),
      k.variable("may_bend", bends),
    ];
    const [seen, possible] = [k.variable("seen", 0), k.variable("possible", 0)];
    const raise = (most: Cell, value: Operand): void => k.set(most, max(value, most));
    for (const kind of Object.keys(TRAVEL) as (keyof Features)[]) {
      fine.each(kind, ({ index, weight, samples, polygon }) => {
        const [least, most] = [samples, polygon].map((values) =>
          k.let("travel", select(ignored.at(index), 0, usableSlope(TRAVEL[kind](values, weight)))),
        ) as [Expr, Expr];
        const soFar = travelled.at(index);
        if (kind === "kinks") {
          k.set(bent, add(bent, least));
          k.set(mayBend, add(mayBend, mul(weight, most)));
          return;
        }
        raise(possible, add(soFar, most));
        // An angle needs only to be sampled closely enough.
        if (kind === "angles") return;
        k.set(latest.at(index), least);
        raise(before, soFar);
        raise(seen, add(soFar, least));
      });
    }
    return { before, seen: max(bent, seen), possible: max(mayBend, possible), bent };
  }

  /** A sign that stays within its own error throughout the step means nothing. */
  private chooseIgnored(): void {
    const { parts, fine, ignored, features } = this;
    const { k, state } = parts.run;
    fine.each("divisors", (bound) => k.set(ignored.at(bound.index), isHarmless(bound)));
    if (features.kinks.length + features.margins.length === 0) return;
    const errors = k.vector("state_error", state.length);
    k.fill(errors, (i) => mul(UNCERTAINTY, abs(this.attempted.error(i))));
    const known = new Map<Expr, Expr>(parts.point.cells().map((cell, i) => [cell, errors.at(i)]));
    const errorOf = errorBound((cell: Sym) =>
      this.surveyed.moves(cell) ? add(mul(ROUNDING, abs(cell)), known.get(cell) ?? 0) : ZERO,
    );
    const stores = (["kinks", "margins"] as const).flatMap((kind) =>
      storesOf(
        fine.sliceOf(ignored, kind),
        features[kind].map(({ value }) => errorOf(value)),
      ),
    );
    emitStores(this.surveyed.graph, stores, emissionOf(parts));
    for (const kind of ["kinks", "margins"] as const) {
      fine.each(kind, ({ index, samples }) =>
        k.set(ignored.at(index), convert(lt(highest(samples.map(abs)), ignored.at(index)), "real")),
      );
    }
  }
}
