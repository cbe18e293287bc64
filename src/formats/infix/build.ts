/** Syntax to expressions. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { countOf, suggestion } from "../../diagnostics/wording.js";
import { ADD, AND, all, DIV, MUL, neg, not, OR, RELATIONS, SUB } from "../../math/arithmetic.js";
import type { Equation } from "../../math/equation.js";
import { POW } from "../../math/functions.js";
import { apply, constant, convert, type Expr } from "../../math/graph.js";
import { NAMED_CONSTANTS, SPELLINGS } from "../../math/operators.js";
import type { EquationSyntax, Link, Syntax } from "./syntax.js";

/** The meaning of names. Those of a scope hide the built-in ones. */
export interface Scope {
  /** Undefined for a name that the scope does not have. */
  value(name: string, place: Place): Expr | undefined;
  call?(name: string, args: readonly Expr[], place: Place): Expr | undefined;
  /** Calls that read their arguments as written. */
  form?(call: Extract<Syntax, { kind: "call" }>): Expr | undefined;
  /** What to suggest for a mistyped name. */
  names(): Iterable<string>;
  /** What to advise when no name is near. */
  readonly remedy?: string;
}

const SIGNS = new Map([ADD, SUB, MUL, DIV, POW, AND, OR, ...RELATIONS].map((op) => [op.infix?.sign, op]));

const FUNCTIONS = new Map(
  SPELLINGS.flatMap((spelling) => [spelling.name, spelling.mathml ?? spelling.name].map((name) => [name, spelling])),
);

export function checkArgumentCount(name: string, given: number, fewest: number, most: number, place: Place): void {
  if (given >= fewest && given <= most) return;
  let wanted = countOf(fewest, "argument");
  if (most > fewest) wanted = Number.isFinite(most) ? `${fewest} or ${most} arguments` : `at least ${wanted}`;
  fail(`${name} takes ${wanted}`, { place, cause: `called with ${given}` });
}

export function valueNamed(name: string, place: Place, scope: Scope): Expr {
  const value = scope.value(name, place) ?? NAMED_CONSTANTS.get(name);
  if (value) return value;
  if (FUNCTIONS.has(name)) fail(`${name} is a function`, { place, remedy: `Give it its arguments: ${name}(…).` });
  // Stages are a letter apart, so a near name is as likely to be a new one as a slip.
  const near = suggestion(name, [...scope.names(), ...NAMED_CONSTANTS.keys()]);
  const remedy =
    near && scope.remedy
      ? `${near} ${scope.remedy.replace(/^./, (c) => `If not, ${c.toLowerCase()}`)}`
      : (near ?? scope.remedy);
  return fail(`${name} is not defined`, { place, remedy });
}

export function callNamed(name: string, args: readonly Expr[], place: Place, scope: Scope): Expr {
  const scoped = scope.call?.(name, args, place);
  if (scoped) return scoped;
  const spelling = FUNCTIONS.get(name);
  if (spelling) {
    checkArgumentCount(name, args.length, spelling.fewest, spelling.most, place);
    return spelling.build(args);
  }
  const names = [...scope.names()];
  if (names.includes(name)) fail(`${name} is not a function`, { place, remedy: `A product is written ${name}*(…).` });
  const remedy = suggestion(name, [...names, ...FUNCTIONS.keys()]) ?? scope.remedy;
  return fail(`the function ${name} is not defined`, { place, remedy });
}

function buildChain(first: Syntax, links: readonly Link[], scope: Scope): Expr {
  let left = buildExpression(first, scope);
  const comparisons: Expr[] = [];
  for (const { sign, operand } of links) {
    const op = present(SIGNS.get(sign));
    const right = buildExpression(operand, scope);
    const result = apply(op, left, right);
    if (RELATIONS.has(op)) comparisons.push(result);
    left = RELATIONS.has(op) ? right : result;
  }
  return comparisons.length > 0 ? all(comparisons) : left;
}

export function buildExpression(syntax: Syntax, scope: Scope): Expr {
  switch (syntax.kind) {
    case "number":
      if (!Number.isFinite(syntax.value)) fail("this number is too large", { place: syntax.place });
      return constant(syntax.value);
    case "name":
      return valueNamed(syntax.name, syntax.place, scope);
    case "text":
      return fail("expected a value, but found text in quotes", { place: syntax.place });
    case "call": {
      const form = scope.form?.(syntax);
      if (form) return form;
      const args = syntax.args.map((arg) => buildExpression(arg, scope));
      return callNamed(syntax.name, args, syntax.place, scope);
    }
    case "prefix": {
      const operand = buildExpression(syntax.operand, scope);
      if (syntax.sign === "not") return not(operand);
      return syntax.sign === "-" ? neg(operand) : operand;
    }
    case "chain":
      return buildChain(syntax.first, syntax.links, scope);
  }
}

/** A side that is a truth value counts as 1 or 0. */
export function buildEquation({ left, right, place }: EquationSyntax, scope: Scope): Equation {
  const side = (syntax: Syntax): Expr => convert(buildExpression(syntax, scope), "real");
  return { left: side(left), right: side(right), place };
}
