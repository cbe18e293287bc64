/** Walks MathML as it is written, for a notation to spell it. Unusual forms become the plain ones that all tools read. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { NAMED_CONSTANTS } from "../../math/operators.js";
import { CALLS, INFIXES, isRelation } from "../cellml-text/vocabulary.js";
import { readNumber } from "../mathml/number.js";
import { nameIn, onlyPart, partsOf, unwrapped } from "../mathml/read.js";
import { attribute, attributeInAnyNamespace, elementsOf, type XmlElement } from "../xml/element.js";
import { noteAttribute, noteElement } from "./extras.js";
import type { Losses } from "./losses.js";

export interface Numeral {
  /** Digits, with a minus sign and a point where it has them. */
  readonly mantissa: string;
  readonly exponent: string | undefined;
  readonly units: string | undefined;
}

export interface Branch<T> {
  readonly value: T;
  /** Left out for `otherwise`. */
  readonly condition?: T;
}

export interface Notation<T> {
  name(name: string, place: Place): T;
  number(numeral: Numeral, place: Place): T;
  /** By the name of its MathML element, as is an operator. */
  constant(name: string): T;
  /** The qualifier is a root's degree or a logarithm's base. */
  apply(operator: string, operands: readonly T[], qualifier: T | undefined, place: Place): T;
  derivative(operand: T, by: T, degree: T | undefined): T;
  piecewise(branches: readonly Branch<T>[]): T;
}

interface Plan<T> {
  readonly operands: readonly XmlElement[];
  readonly build: (args: T[]) => T;
  /** Whether all operands but the first and the last are written twice. */
  readonly doubles?: boolean;
}

const ANY = Number.POSITIVE_INFINITY;
/** The fewest and the most operands, without qualifiers. */
const OPERANDS = new Map<string, readonly [number, number]>([
  ...CALLS.map(({ mathml, fewest, most }) => [mathml, [fewest, most]] as const),
  ...INFIXES.map(({ mathml, gathers }) => [mathml, [gathers ? 1 : 2, ANY]] as const),
  ...["not", "root", "log", "diff"].map((name) => [name, [1, 1]] as const),
  ...["power", "divide", "neq"].map((name) => [name, [2, 2]] as const),
  ["minus", [1, 2]],
]);
const RELATIONS = new Set(INFIXES.filter(({ level }) => isRelation(level)).map(({ mathml }) => mathml));
const QUALIFIER: Readonly<Record<string, string>> = { root: "degree", diff: "degree", log: "logbase" };
const LOGIC = ["and", "or", "xor"];
const MOST_COPIES = 256;

const leaf = <T>(value: T): Plan<T> => ({ operands: [], build: () => value });
const through = <T>(inner: XmlElement): Plan<T> => ({ operands: [inner], build: ([value]) => present(value) });

function refuse({ name, place }: XmlElement): never {
  return fail(`the MathML element <${name}> cannot be converted here`, { place });
}

/** Decimal digits are kept as they are written. */
function spellNumber<T>(cn: XmlElement, notation: Notation<T>): T {
  const value = readNumber(cn);
  const written = cn.children.map((child) => (child.kind === "text" ? child.text.trim() : "e")).join("");
  const isDecimal = attribute(cn, "type") !== "rational" && Object.is(Number(written), value);
  if (!Number.isFinite(value) && attribute(cn, "type") === "constant")
    return notation.constant(value > 0 ? "infinity" : "notanumber");
  if (!Number.isFinite(value) && !isDecimal) fail("this number is not finite", { place: cn.place });
  const [mantissa = "", exponent] = (isDecimal ? written : String(value)).replace(/^\+/, "").split(/e\+?/i);
  return notation.number({ mantissa, exponent, units: attributeInAnyNamespace(cn, "units") || undefined }, cn.place);
}

function planPiecewise<T>(piecewise: XmlElement, notation: Notation<T>): Plan<T> {
  const branches = partsOf(piecewise).map((branch) => {
    const parts = partsOf(branch);
    return branch.name === ["", "otherwise", "piece"][parts.length] ? parts : refuse(branch);
  });
  const build = (args: T[]): T => {
    let next = 0;
    const take = (): T => present(args[next++]);
    return notation.piecewise(
      branches.map(({ length }) => ({ value: take(), ...(length > 1 && { condition: take() }) })),
    );
  };
  return { operands: branches.flat(), build };
}

function planApply<T>(apply: XmlElement, notation: Notation<T>): Plan<T> {
  const [first = refuse(apply), ...parts] = partsOf(apply);
  const head = unwrapped(first);
  const { name, place } = head;
  if (!OPERANDS.has(name) && parts.length === 0) return through(head);
  const [fewest, most] = OPERANDS.get(name) ?? refuse(head);
  const bvar = name === "diff" ? (parts.find((part) => part.name === "bvar") ?? refuse(head)) : undefined;
  const inBvar = bvar ? partsOf(bvar) : [];
  const isPlain = (part: XmlElement): boolean => part !== bvar && part.name !== QUALIFIER[name];
  const operands = parts.filter(isPlain);
  if (operands.length < fewest || operands.length > most) {
    fail(`<${name}> cannot have ${operands.length} operands`, { place });
  }
  const qualifiers = [...inBvar, ...parts].filter((part) => part.name === QUALIFIER[name]).map((q) => onlyPart(q));
  if (bvar) {
    return {
      operands: [...operands, onlyPart(bvar, inBvar.filter(isPlain)), ...qualifiers],
      build: ([operand, by, degree]) => notation.derivative(present(operand), present(by), degree),
    };
  }
  const build = (all: T[]): T => {
    const args = all.slice(0, operands.length);
    const plain = (operator: string, list: T[]): T => notation.apply(operator, list, undefined, place);
    if (RELATIONS.has(name) && args.length > 2) {
      const pairs = args.slice(1).map((right, i) => plain(name, [present(args[i]), right]));
      return plain("and", pairs);
    }
    // A lone operand has no place for the sign, so these become what has the same value and type.
    if (args.length === 1 && LOGIC.includes(name)) return plain("and", [...args, notation.constant("true")]);
    if (args.length === 1 && name === "times") return plain("plus", args);
    return notation.apply(name, args, all[operands.length], place);
  };
  return { operands: [...operands, ...qualifiers], build, doubles: RELATIONS.has(name) };
}

function planOf<T>(element: XmlElement, notation: Notation<T>): Plan<T> {
  switch (element.name) {
    case "ci":
      return leaf(notation.name(nameIn(element), element.place));
    case "cn":
      return leaf(spellNumber(element, notation));
    case "apply":
    case "reln":
      return planApply(element, notation);
    case "piecewise":
      return planPiecewise(element, notation);
    case "semantics":
    case "math":
      return through(onlyPart(element));
    default:
      return NAMED_CONSTANTS.has(element.name) ? leaf(notation.constant(element.name)) : refuse(element);
  }
}

/** Notes the ids and annotations inside an expression. */
function noteMarkup(root: XmlElement, losses: Losses): void {
  const waiting = [root];
  for (const element of waiting) {
    const isNumber = element.name === "cn";
    for (const key of element.attributes.keys()) {
      if (!isNumber || !/(?:^|\})(?:units|type|base)$/.test(key)) noteAttribute(element, key, losses);
    }
    if (isNumber || element.name === "ci") continue;
    const parts = new Set(partsOf(element));
    for (const child of elementsOf(element)) {
      if (parts.has(child)) waiting.push(child);
      else noteElement(child, element, losses);
    }
  }
}

/** It does not recurse: generated sums nest thousands deep. */
export function spell<T>(root: XmlElement, notation: Notation<T>, losses: Losses): T {
  noteMarkup(root, losses);
  const path = [{ plan: planOf(root, notation), args: [] as T[], copies: 1 }];
  for (;;) {
    const { plan, args, copies } = present(path.at(-1));
    const operand = plan.operands[args.length];
    if (operand) {
      const operandCopies =
        plan.doubles && args.length > 0 && args.length < plan.operands.length - 1 ? 2 * copies : copies;
      if (operandCopies > MOST_COPIES) {
        const cause = "a < b < c is written as a < b and b < c, which doubles b each time";
        fail("chains of comparisons nest too deep", {
          place: operand.place,
          cause,
          remedy: "Give this a variable of its own.",
        });
      }
      path.push({ plan: planOf(operand, notation), args: [], copies: operandCopies });
      continue;
    }
    path.pop();
    const value = plan.build(args);
    if (path.length === 0) return value;
    path.at(-1)?.args.push(value);
  }
}
