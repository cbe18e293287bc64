/** One quantity over one step, as a polynomial in the fraction of the step. */

import type { Builder } from "../../kernel/builder.js";
import { curveNodes } from "../../kernel/protocol.js";
import type { Vector } from "../../kernel/vector.js";
import { add, mul, sub, sum } from "../../math/arithmetic.js";
import { type Expr, type Operand, ZERO } from "../../math/graph.js";
import { lagrange } from "../../math/lagrange.js";
import { bisect } from "../solve/search.js";

const HALVINGS = 44;

export class Curve {
  private readonly coefficients: Vector;

  constructor(
    private readonly k: Builder,
    readonly degree: number,
  ) {
    this.coefficients = k.vector("curve", degree + 1);
  }

  /** Passes it through Chebyshev's points, both ends among them. `sample` emits the value at a fraction. */
  fit(sample: (fraction: number) => Expr): void {
    const { k, degree, coefficients } = this;
    const nodes = curveNodes(degree);
    const values = nodes.map((node) => k.let("sample", sample(node)));
    const [first = ZERO] = values;
    const bases = nodes.map((_, j) => lagrange(nodes, j));
    // Differences from the first value keep a constant exactly constant.
    const rises = values.map((value) => sub(value, first));
    k.set(coefficients.at(0), first);
    for (let n = 1; n <= degree; n++)
      k.set(coefficients.at(n), sum(rises.map((rise, j) => mul(bases[j]?.[n] ?? 0, rise))));
  }

  /** Its value, or with `order` a derivative by the fraction. */
  at(fraction: Operand, order = 0): Expr {
    let value: Expr = ZERO;
    for (let n = this.degree; n >= order; n--) {
      let factor = 1;
      for (let m = 0; m < order; m++) factor *= n - m;
      value = add(mul(value, fraction), mul(factor, this.coefficients.at(n)));
    }
    return value;
  }

  /** The first fraction from `from` on at which `holds`, given that it holds from there up to `to`. */
  bisect(from: Expr, to: Expr, holds: (fraction: Expr) => Expr): Expr {
    return bisect(this.k, from, to, HALVINGS, holds);
  }
}
