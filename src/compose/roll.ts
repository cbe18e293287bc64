/**
 * The equations of a step with a whole class of states as one symbol, and the model's calls left closed. Their blocks
 * become loops and calls of shared routines, so that code grows with model + scheme.
 */
import { diagnostic } from "../diagnostics/diagnostic.js";
import { CellstepError, fail, present } from "../diagnostics/error.js";
import { listOf } from "../diagnostics/wording.js";
import type { Equation } from "../math/equation.js";
import { apply, type Expr, operator, type Sym, symbol } from "../math/graph.js";
import { substituter, symbolsIn } from "../math/traverse.js";
import type { SchemeEquation } from "../scheme/scheme.js";
import { neededFor, type Sorted, sortEquations } from "../structure/blocks.js";
import { appliesTo, type StateClass } from "./classes.js";
import type { Call, Lifted } from "./lift.js";

/** The elements of a variable, or of a call's result, in one class. A scalar has no class. */
export interface Part {
  readonly variable: Sym;
  readonly within: StateClass | undefined;
  readonly call?: Call | undefined;
}

export interface RolledEquation extends Equation {
  readonly source: SchemeEquation;
  readonly within: StateClass | undefined;
}

export interface Rolled extends Sorted<RolledEquation> {
  readonly lifted: Lifted;
  readonly parts: ReadonlyMap<Expr, Part>;
  /** One for each class, or the variable itself if it is a scalar. */
  partsOf(variable: Sym): Expr[];
}

const SCALAR_SHAPES = new Set([undefined, "scalar"]);

export function roll(lifted: Lifted, classes: readonly StateClass[]): Rolled {
  const { shapes, calls } = lifted;
  const parts = new Map<Expr, Part>();
  const known = new Map<Sym, Expr[]>();
  const partsOf = (variable: Sym): Expr[] => {
    if (known.has(variable)) return present(known.get(variable));
    const call = calls.get(variable);
    const vectors = call ? [call.state, call.vector, call.parameters, call.parameters && call.algebraics] : [];
    const args = call && [...vectors.flatMap((v) => (v ? partsOf(v) : [])), call.time, call.phi?.step ?? 0];
    const scalar = SCALAR_SHAPES.has(shapes.get(variable));
    const made = (shapes.get(variable) === "states" ? classes : [undefined]).map((within) => {
      const part = args ? apply(operator({ name: variable.name }), ...args) : scalar ? variable : symbol(variable.name);
      parts.set(part, { variable, within, call });
      return part;
    });
    known.set(variable, made);
    return made;
  };

  const equations = lifted.equations.flatMap((equation) =>
    (equation.shape === "states" ? classes : [undefined]).flatMap((within, i) => {
      if (within && !appliesTo(equation, within)) return [];
      const put = substituter({ get: (variable) => partsOf(variable)[i] ?? partsOf(variable)[0] });
      return { left: put(equation.left), right: put(equation.right), place: equation.place, source: equation, within };
    }),
  );
  return { lifted, parts, partsOf, ...sortEquations(equations, lifted.unknowns.flatMap(partsOf) as Sym[]) };
}

export function describePart(part: Part, classes: readonly StateClass[]): string {
  if (!part.within || classes.length === 1) return part.variable.name;
  const { groups } = part.within;
  return `${part.variable.name} for the states ${groups.length > 0 ? `in ${listOf(groups)}` : "in no group"}`;
}

/** An equation between vectors has one for each element, so it can give a scalar only where it `isSingle`. */
function checkScalars({ blocks, parts, lifted }: Rolled, isSingle: (equation: SchemeEquation) => boolean): void {
  for (const { unknowns, equations } of blocks) {
    for (const [i, { source }] of equations.entries()) {
      const { variable } = present(parts.get(present(unknowns[i])));
      if (lifted.shapes.get(variable) !== "scalar" || source.shape === "scalar" || isSingle(source)) continue;
      const { group, place } = source;
      const members =
        group && `there is more than one state ${group.inside ? "in" : "outside"} the group ${group.name}`;
      fail(`${variable.name} is one number, but this equation gives it a vector`, {
        place,
        cause: members || "the equation holds element by element, also in min, max and if",
        remedy: "Declare it as a vector, such as a diffvar, or limit the equation to a group of one state",
      });
    }
  }
}

/** Refuses a scheme whose equations do not determine `wanted`. `lenient` lets equations be left over. */
export function checkDetermined(
  rolled: Rolled,
  wanted: readonly Sym[],
  classes: readonly StateClass[],
  lenient = false,
): void {
  const { scheme } = rolled.lifted;
  const sizeOf = (equation: SchemeEquation): number =>
    classes.reduce((size, within) => size + (appliesTo(equation, within) ? within.length : 0), 0);
  checkScalars(rolled, (equation) => equation.shape === "states" && sizeOf(equation) <= 1);
  const name = (part: Sym): string => describePart(present(rolled.parts.get(part)), classes);
  const needed = neededFor(rolled.blocks, wanted.flatMap(rolled.partsOf) as Sym[]);
  const missing = [...rolled.undetermined].filter((part) => needed.symbols.has(part));
  const errors = missing.map((part) => {
    const reader = needed.blocks.find((block) => block.reads.includes(part));
    const sharing = reader?.unknowns.filter((unknown) => !reader.equations.some(({ left }) => left === unknown)) ?? [];
    const declared = scheme.unknowns.find((unknown) => unknown.symbol === rolled.parts.get(part)?.variable);
    return diagnostic(
      "error",
      `no equation of ${scheme.name} computes ${name(part)}${lenient ? " while its starter runs" : ""}`,
      {
        place: reader?.equations[0]?.place ?? declared?.place ?? scheme.place,
        cause:
          sharing.length > 0
            ? `this cannot determine ${listOf([part, ...sharing].map(name))} together`
            : `${name(part)} is needed here`,
        remedy: lenient
          ? "A variable that is remembered must follow from the input and output alone"
          : "Give it an equation",
      },
    );
  });
  for (const { equations } of lenient ? [] : rolled.surplus) {
    const { left, right, place } = present(equations[0]);
    const determined = symbolsIn([left, right]).filter((part) =>
      rolled.lifted.unknowns.includes(rolled.parts.get(part)?.variable as Sym),
    );
    const cause =
      determined.length > 0 ? `other equations already determine ${listOf(determined.map(name))}` : "it has no unknown";
    errors.push(
      diagnostic("error", `${scheme.name} has 1 equation too many`, {
        place,
        cause,
        remedy: "Remove it",
      }),
    );
  }
  if (errors.length > 0) throw new CellstepError(errors);
}

/** Without a model: a class for no group and one for each group, where a step is determined. There must be one. */
export function soundClasses(lifted: Lifted): StateClass[] {
  const { equations, output } = lifted.scheme;
  const groups = new Set(equations.flatMap(({ group }) => group?.name ?? []));
  const errors: CellstepError[] = [];
  const sound = [[], ...[...groups].map((name) => [name])].filter((memberships) => {
    const classes = [{ start: 0, length: 1, groups: memberships }];
    const rolled = roll(lifted, classes);
    checkScalars(rolled, ({ group }) => group !== undefined);
    try {
      checkDetermined(rolled, [output], classes);
      return true;
    } catch (error) {
      if (!(error instanceof CellstepError)) throw error;
      errors.push(error);
      return false;
    }
  });
  if (sound.length === 0) throw errors[0];
  return sound.map((memberships, start) => ({ start, length: 1, groups: memberships }));
}
