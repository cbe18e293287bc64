import { present } from "../../diagnostics/error.js";
import type { Builder } from "../../kernel/builder.js";
import { loader } from "../../kernel/passes/carry.js";
import { WIDEST } from "../../kernel/passes/wide.js";
import { rewritten, type Section, type Store, valuesOf } from "../../kernel/section.js";
import { DIV, mul, sub } from "../../math/arithmetic.js";
import { floor, max, min, undefinedValue } from "../../math/functions.js";
import { type Expr, operandsOf } from "../../math/graph.js";
import { containing, postOrder, symbolsIn } from "../../math/traverse.js";
import { COEFFICIENTS, ERROR_BOUND, type Fit, fitter, type Grid } from "./fit.js";
import { smallPowers } from "./powers.js";
import { gatherProducts } from "./products.js";
import { isCostly } from "./tabulated.js";

/** A function that fails the bound in more intervals than this share is not tabulated. */
const MOST_FAILURES = 0.03;
const FEWEST_COLUMNS = 2;

export interface TableReport {
  /** The most in any one routine. */
  functions: number;
  /** Over the intervals that are interpolated. */
  error: number;
  exactIntervals: number;
}

/** Replaces the costly functions of one variable alone by interpolation (Cooper, McKeever and Garny 2006). */
export class Tables {
  readonly report: TableReport = { functions: 0, error: 0, exactIntervals: 0 };

  /** `cells` are the places where the variable may be. */
  constructor(
    private readonly k: Builder,
    private readonly cells: readonly Expr[],
    private readonly grid: Grid,
  ) {}

  /** Emits the look-up, and returns the section that reads its results. `exactly` emits stores without tables. */
  apply(plain: Section, exactly: (stores: Store[]) => void): Section {
    const variable = symbolsIn(valuesOf(plain)).find((cell) => this.cells.includes(cell));
    if (!variable) return plain;
    const mixed = containing((node) => node.kind === "symbol" && node !== variable);
    const powered = rewritten(
      plain,
      smallPowers(valuesOf(plain), () => true),
    );
    const section = rewritten(powered, gatherProducts(valuesOf(powered), mixed));
    const worthwhile = containing(
      (node) => isCostly(node) || (operandsOf(node, DIV)?.[1].kind ?? "constant") !== "constant",
    );

    const fit = fitter(this.grid);
    const columns = new Map<Expr, Fit>();
    // The walk stops at each function that fits, so it finds the largest ones.
    postOrder(valuesOf(section), (node) => {
      if (columns.has(node) || !worthwhile(node)) return true;
      if (mixed(node) || node.type !== "real") return false;
      const fitted = fit(node);
      if (fitted.errors.filter((error) => !(error <= ERROR_BOUND)).length > MOST_FAILURES * this.grid.intervals)
        return false;
      columns.set(node, fitted);
      return true;
    });
    if (columns.size < FEWEST_COLUMNS) return plain;

    const { k, grid } = this;
    const width = Math.ceil(columns.size / WIDEST) * WIDEST;
    const [values, exact] = [k.vector("tabulated", width), k.vector("untabulated", columns.size)];
    const position = k.let(
      "position",
      min(max(mul(sub(variable, grid.low - grid.step), 1 / grid.step), 0), grid.intervals + 1),
    );
    const row = k.let("row", floor(position));
    k.interpolate(
      values,
      k.table("voltage_table", this.rowsOf([...columns.values()], width), "real"),
      COEFFICIENTS,
      row,
      sub(position, row),
    );
    const missing = k.let("missing", undefinedValue(values.at(0)));
    k.when(missing, () => {
      k.rarely(() => exactly([...columns.keys()].map((node, i): Store => [exact.at(i), node])));
      k.copy(values.slice(0, columns.size), exact, missing);
    });
    return rewritten(section, loader([...columns.keys()].map((node, i) => [node, values.at(i)])));
  }

  /** A row for each interval and one for either outside. A row that must not be used begins with NaN. */
  private rowsOf(fits: readonly Fit[], width: number): number[] {
    const { intervals } = this.grid;
    const size = COEFFICIENTS * width;
    const table = new Array<number>((intervals + 2) * size).fill(0);
    let exactIntervals = -2;
    for (let row = -1; row <= intervals; row++) {
      const error = Math.max(...fits.map(({ errors }) => errors[row] ?? Number.NaN));
      if (!(error <= ERROR_BOUND)) {
        table[(row + 1) * size] = Number.NaN;
        exactIntervals++;
        continue;
      }
      this.report.error = Math.max(this.report.error, error);
      fits.forEach(({ coefficients }, column) => {
        for (let n = 0; n < COEFFICIENTS; n++)
          table[(row + 1) * size + n * width + column] = present(coefficients[row * COEFFICIENTS + n]);
      });
    }
    this.report.functions = Math.max(this.report.functions, fits.length);
    this.report.exactIntervals = Math.max(this.report.exactIntervals, exactIntervals);
    return table;
  }
}
