/**
 * Error control sees the model only at the stages of a step, so it can miss a narrow peak between them. Sums and products
 * of smooth quantities have none. A peak needs a function that bends sharply, such as an exponential, a quotient or a
 * kink, and it needs that function's operand to move far within the step. Those operands are the model's features.
 */
import { add, DIV, ge, mul, neg, select, sub } from "../../math/arithmetic.js";
import { type LinearForm, linearForm, productForm, ratioOf } from "../../math/forms.js";
import * as f from "../../math/functions.js";
import { type Apply, type Expr, ONE, type Operand, toExpr } from "../../math/graph.js";
import { postOrder } from "../../math/traverse.js";

export interface Feature {
  readonly value: Expr;
  /** The power to which it is raised. It keeps its value throughout a step. */
  readonly weight: Expr;
}

export interface Features {
  readonly exponents: readonly Feature[];
  /** The operands of sines that are themselves inside a feature. */
  readonly angles: readonly Feature[];
  /** The bases of high powers. */
  readonly bases: readonly Feature[];
  /** What is divided by, or has its root or its logarithm taken. */
  readonly divisors: readonly Feature[];
  /** What changes sign where `abs`, `min` or `max` bends. */
  readonly kinks: readonly Feature[];
  /** What stays positive until an event. */
  readonly margins: readonly Feature[];
}

/** How far a feature may travel in a step, in factors of e. */
export const LONGEST = 8;
/** A lower power of a smooth quantity is smooth. */
const HIGH_POWER = 8;
/** The weight of a kink inside another feature. That one is smooth only on either side, so the kink must be found. */
const NESTED = 2;
/** A radian counts as so much of an exponent. */
const RADIAN = 8 / 3;

export const feature = (value: Expr, weight: Operand = 1): Feature => ({ value, weight: toExpr(weight) });

/** Each value once, with its largest weight. */
export function merged(features: readonly Feature[]): Feature[] {
  const weights = new Map<Expr, Expr>();
  for (const { value, weight } of features) {
    const known = weights.get(value) ?? weight;
    weights.set(value, known === weight ? weight : f.max(known, weight));
  }
  return [...weights].map(([value, weight]) => ({ value, weight }));
}

/** Without those that are multiples of an earlier one, and so change sign with it. */
function distinctKinks(kinks: readonly Feature[]): Feature[] {
  const seen = new Map<string, LinearForm[]>();
  return kinks.filter(({ value }) => {
    const form = linearForm(value);
    const key = [...form.keys()]
      .map(({ id }) => id)
      .sort()
      .join();
    const alike = seen.get(key) ?? [];
    seen.set(key, [...alike, form]);
    return !alike.some((other) => ratioOf(form, other));
  });
}

export class FeatureFinder {
  /** `varies` tells what changes within a step, and `canDip` the divisors that are worth watching. */
  constructor(
    private readonly varies: (expr: Expr) => boolean,
    private readonly canDip: (divisor: Feature) => boolean,
  ) {}

  /** The features of `roots` and of `margins`, and those themselves. */
  find(roots: readonly Expr[], margins: readonly Expr[]): Features {
    const found = { exponents: [], bases: [], divisors: [], kinks: [] } as Record<Found, Feature[]>;
    for (const node of this.operations([...roots, ...margins])) {
      for (const [kind, candidate] of featuresOf(node, this.varies))
        if (this.varies(candidate.value)) found[kind].push(candidate);
    }
    const divisors = merged(found.divisors).filter(this.canDip);
    const operands = [...found.exponents, ...found.bases, ...divisors, ...found.kinks].map(({ value }) => value);
    const inner = this.operations([...operands, ...margins]).flatMap((node) => featuresOf(node, this.varies));
    const nested = inner.flatMap(([kind, { value }]) => (kind === "kinks" ? feature(value, NESTED) : []));
    return {
      exponents: merged(found.exponents),
      angles: this.anglesIn([...operands, ...margins]),
      bases: merged(found.bases),
      divisors,
      kinks: distinctKinks([...nested, ...found.kinks].filter(({ value }) => this.varies(value))),
      margins: margins.map((margin) => feature(margin)),
    };
  }

  anglesIn(roots: readonly Expr[]): Feature[] {
    const periodic = this.operations(roots).filter(({ op }) => op === f.SIN || op === f.COS || op === f.TAN);
    return merged(periodic.map(({ args }) => feature(args[0] as Expr, RADIAN)));
  }

  /** A condition is a switch, whose margins are given. The inside of a φ₁ only steps round its 0/0. */
  private operations(roots: readonly Expr[]): Apply[] {
    const found = new Set<Expr>();
    for (let next = roots; next.length > 0; ) {
      const operands: Expr[] = [];
      const skip = (node: Expr): boolean => {
        if (node.type === "truth" || found.has(node) || !this.varies(node)) return true;
        const operand = f.operandOfPhi1(node);
        if (operand) operands.push(f.exp(operand));
        return operand !== undefined;
      };
      for (const node of postOrder(next, skip)) found.add(node);
      next = operands;
    }
    return [...found].filter((node) => node.kind === "apply");
  }
}

type Found = "exponents" | "bases" | "divisors" | "kinks";

function featuresOf({ op, args }: Apply, varies: (expr: Expr) => boolean): [Found, Feature][] {
  const [a, b] = args as [Expr, Expr];
  const factorsOf = (value: Expr, weight: Expr = ONE): [Found, Feature][] =>
    productForm(value).factors.map(({ base }) => ["divisors", feature(base, weight)]);
  switch (op) {
    case f.EXP:
    case f.SINH:
    case f.COSH:
      return [["exponents", feature(a)]];
    case f.TANH:
      return [["exponents", feature(a, 2)]];
    case f.ATAN:
    case f.ASINH:
      return [["divisors", feature(add(1, mul(a, a)))]];
    case f.TAN:
      return [["divisors", feature(f.cos(a))]];
    case DIV:
      return factorsOf(b);
    case f.SQRT:
    case f.LN:
    case f.LOG10:
      return factorsOf(a);
    case f.ABS:
      return [["kinks", feature(a)]];
    case f.MIN:
    case f.MAX:
      return [["kinks", feature(sub(a, b))]];
    case f.POW: {
      if (varies(b)) return [["exponents", feature(mul(b, f.ln(f.abs(a))))]];
      const n = b.kind === "constant" ? b.value : Number.NaN;
      const base = feature(a, select(ge(f.abs(b), HIGH_POWER), f.abs(b), 0));
      const bases: [Found, Feature][] = Math.abs(n) < HIGH_POWER ? [] : [["bases", base]];
      return n >= 1 ? bases : [...bases, ...factorsOf(a, f.max(1, neg(b)))];
    }
    default:
      return [];
  }
}
