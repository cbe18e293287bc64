/** Functions that are given by samples. However many there are, the expression is a search and a few look-ups. */

import { add, mul, sub } from "./arithmetic.js";
import { max } from "./functions.js";
import { apply, type Expr, type Operand, type Operator, operator } from "./graph.js";

/** The entry of `entries` at a whole number, which must be one of its indices. */
export interface Gather extends Operator {
  readonly entries: readonly number[];
}

/** The index of the last of `edges` that is not above the operand. They rise from -∞ to ∞, and NaN gives 0. */
export interface Search extends Operator {
  readonly edges: readonly number[];
  readonly edgeAt: Gather;
}

export const isGather = (op: Operator): op is Gather => "entries" in op;
export const isSearch = (op: Operator): op is Search => "edges" in op;

function gatherFrom(name: string, entries: readonly number[]): Gather {
  return { ...operator({ name, value: (i) => entries[i] ?? Number.NaN, tangent: () => 0 }), entries };
}

function searchIn(edges: readonly number[]): Search {
  const value = (x: number): number => {
    let [low, high] = [0, edges.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((edges[middle] as number) <= x) low = middle;
      else high = middle;
    }
    return low;
  };
  const edgeAt = gatherFrom("waveform_time", edges);
  return { ...operator({ name: "waveform_row", value, tangent: () => 0 }), edges, edgeAt };
}

/** A little later, so that a row or a fixed step that is on an edge but for rounding always counts as past it. */
export function justAfter(time: Expr, firstEdge: Operand): Expr {
  // This stays affine in the time, which abs would not. So a time below 0 is made up for.
  return add(mul(time, 1 + 16 * Number.EPSILON), max(mul(-32 * Number.EPSILON, firstEdge), 0));
}

export interface Samples {
  /** They never fall. Two equal times make a jump. */
  readonly times: readonly number[];
  readonly values: readonly number[];
}

/** Without the samples that change nothing, since each would end a step. */
function essential({ times, values }: Samples, linear: boolean): Samples {
  const matters = (_: number, i: number): boolean =>
    values[i] !== values[i - 1] || (linear && values[i] !== values[i + 1]);
  return { times: times.filter(matters), values: values.filter(matters) };
}

/** Straight lines between the samples, or each value until the next. The first and last values hold beyond the ends. */
export function waveform(name: string, samples: Samples, linear: boolean): Operator {
  const { times, values } = essential(samples, linear);
  const search = searchIn([Number.NEGATIVE_INFINITY, ...times, Number.POSITIVE_INFINITY]);
  const valueAt = gatherFrom("waveform_value", [values[0] as number, ...values]);
  const slopes = times.map((time, i) => {
    const width = (times[i + 1] ?? time) - time;
    return width > 0 ? ((values[i + 1] as number) - (values[i] as number)) / width : 0;
  });
  const slopeAt = gatherFrom("waveform_slope", [0, ...slopes]);
  const expand = (x: Expr): Expr => {
    const row = apply(search, justAfter(x, times[0] ?? 0));
    if (!linear) return apply(valueAt, row);
    return add(apply(valueAt, row), mul(apply(slopeAt, row), sub(x, apply(search.edgeAt, max(row, 1)))));
  };
  return operator({ name, expand });
}
