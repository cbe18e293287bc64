/** SBML's MathML: its symbols, and function definitions, which are expanded where they are called. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { decline, fail, present } from "../../diagnostics/error.js";
import { countOf, suggestion } from "../../diagnostics/wording.js";
import { all, any, not, or, product, sum, xor } from "../../math/arithmetic.js";
import { constant, type Expr, FALSE, type Sym, symbol, ZERO } from "../../math/graph.js";
import type { Spelling } from "../../math/operators.js";
import { postOrder, substituter } from "../../math/traverse.js";
import { readExpression, readLambda, type Scope } from "../mathml/read.js";
import type { Tolerate } from "../tolerate.js";
import { requiredAttribute, type XmlElement } from "../xml/element.js";
import { mathOf } from "./document.js";
import { gap } from "./gaps.js";
import { annotatedMeaning, isDerivative } from "./placeholders.js";

/** The value that level 3 fixes, which is not today's. */
const AVOGADRO = 6.02214179e23;
const SYMBOLS = "http://www.sbml.org/sbml/symbols/";
const DEEPEST_CALLS = 100;
/** Operations in one expanded function, and in all calls together. */
const [LARGEST_FUNCTION, MOST_EXPANDED] = [50_000, 2_000_000];

const ofAnyNumber = (name: string, build: Spelling["build"]): [string, Spelling] => [
  name,
  { name, fewest: 0, most: Number.POSITIVE_INFINITY, build },
];

const OPERATORS: ReadonlyMap<string, Spelling> = new Map([
  ofAnyNumber("plus", sum),
  ofAnyNumber("times", product),
  ofAnyNumber("and", all),
  ofAnyNumber("or", any),
  ofAnyNumber("xor", (args) => args.reduce((left, right) => xor(left, right), FALSE)),
  ["implies", { name: "implies", fewest: 2, most: 2, build: ([a, b]) => or(not(present(a)), present(b)) }],
]);

type Doubt = (call: Place) => void;

interface Definition {
  readonly parameters: readonly Sym[];
  /** What stands for the rate of each parameter. */
  readonly rates: readonly Sym[];
  readonly body: Expr;
  readonly size: number;
  /** The warnings that a call from the model draws, for it and for the functions that it calls. */
  readonly doubts: ReadonlySet<Doubt>;
}

/** The ids that an expression can name. */
export interface Names {
  get(id: string): Expr | undefined;
  keys(): Iterable<string>;
}

export class Maths {
  private readonly elements = new Map<string, XmlElement>();
  private readonly definitions = new Map<string, Definition>();
  private readonly parameterRates = new Map<Expr, Sym>();
  /** The definitions being read, each called by the one before. */
  private readonly chain: string[] = [];
  /** Those of the definition being read. */
  private doubts: Set<Doubt> | undefined;
  private expanded = 0;

  constructor(
    functions: readonly XmlElement[],
    private readonly time: Sym,
    private readonly rateOfVariable: (operand: Expr, place: Place) => Expr,
    private readonly tolerate: Tolerate,
  ) {
    for (const element of functions) {
      const id = requiredAttribute(element, "id");
      if (this.elements.has(id)) fail(`two functions have the id ${id}`, { place: element.place });
      this.elements.set(id, element);
    }
    for (const [id, element] of this.elements) if (mathOf(element)) this.definitionOf(id, element.place);
  }

  read(math: XmlElement, names: Names): Expr {
    const scope: Scope = {
      operators: OPERATORS,
      identifier: (id, place) => {
        const value = names.get(id) ?? (this.elements.has(id) ? this.call(id, [], place) : undefined);
        const owner = this.chain.at(-1);
        const message = owner ? `the function ${owner} has no argument ${id}` : `nothing has the id ${id}`;
        return value ?? fail(message, { place, remedy: suggestion(id, names.keys()) });
      },
      call: (id, args, place) => this.call(id, args, place),
      symbol: (url, args, place) => this.symbol(url, args, place),
    };
    return readExpression(math, scope);
  }

  private symbol(url: string, args: readonly Expr[], place: Place): Expr {
    const name = url.startsWith(SYMBOLS) ? url.slice(SYMBOLS.length) : url;
    if (name === "delay") {
      const details = { place, cause: "it makes a delay differential equation" };
      return gap("the delay function is not supported", details, args, (value, wait) =>
        wait === ZERO || value?.kind === "constant" ? value : undefined,
      );
    }
    if (!["time", "avogadro", "rateOf"].includes(name))
      return gap(`the symbol ${url} is not supported`, { place }, args);
    const count = name === "rateOf" ? 1 : 0;
    if (args.length !== count) fail(`${name} takes ${countOf(count, "argument")}, not ${args.length}`, { place });
    if (name === "rateOf") return this.rateOf(present(args[0]), place);
    return name === "time" ? this.time : constant(AVOGADRO);
  }

  private rateOf(operand: Expr, place: Place): Expr {
    return this.parameterRates.get(operand) ?? this.rateOfVariable(operand, place);
  }

  private call(id: string, args: readonly Expr[], place: Place): Expr {
    const { parameters, rates, body, size, doubts } = this.definitionOf(id, place);
    if (args.length !== parameters.length)
      fail(`${id} takes ${countOf(parameters.length, "argument")}, not ${args.length}`, { place });
    this.expanded += size;
    if (this.expanded > MOST_EXPANDED)
      decline(`the calls of functions expand to more than ${MOST_EXPANDED} operations`, { place });
    for (const doubt of doubts) {
      if (this.doubts) this.doubts.add(doubt);
      else doubt(place);
    }
    const get = (parameter: Sym): Expr | undefined => {
      const differentiated = args[rates.indexOf(parameter)];
      return differentiated ? this.rateOf(differentiated, place) : args[parameters.indexOf(parameter)];
    };
    return substituter({ get })(body);
  }

  /** Where a level has no maths for something, tools write a function that only stands for it, most often as NaN. */
  private meaningOf(element: XmlElement, parameters: readonly Sym[], body: Expr, doubts: Set<Doubt>): Expr {
    const id = requiredAttribute(element, "id");
    const doubt = (message: string, cause: string): unknown =>
      doubts.add((place) => this.tolerate("placeholder functions", message, { place, cause }));
    const meaning = annotatedMeaning(element);
    const isEmpty = body.kind === "constant" && Number.isNaN(body.value);
    const [operand, another] = parameters;
    if (operand && !another && (meaning ? isDerivative(meaning) : isEmpty && /^rateOf$/i.test(id))) {
      if (!meaning) doubt(`the function ${id} is read as SBML's rateOf`, "its maths is only NaN");
      return this.rateOf(operand, element.place);
    }
    if (meaning && isEmpty) {
      const cause = `its maths is only NaN, and its annotation says that it stands for ${meaning.definition}`;
      const remedy = `Write its value as maths${meaning.isRandom ? ", such as the mean: cellstep draws no random numbers" : ""}`;
      return gap(`the function ${id} is not supported`, { place: element.place, cause, remedy }, parameters);
    }
    if (isEmpty)
      doubt(`the function ${id} always gives NaN`, "it may stand for something that only its own tool knows");
    if (meaning?.isRandom)
      doubt(`the function ${id} draws no random number`, `its maths is used in the place of ${meaning.definition}`);
    return body;
  }

  private definitionOf(id: string, place: Place): Definition {
    const known = this.definitions.get(id);
    if (known) return known;
    const { chain } = this;
    const element =
      this.elements.get(id) ??
      fail(`there is no function ${id}`, { place, remedy: suggestion(id, this.elements.keys()) });
    if (chain.includes(id)) {
      const cause = [...chain.slice(chain.indexOf(id)), id].join(" → ");
      fail(`the function ${id} calls itself`, { place, cause, remedy: "SBML allows no recursion" });
    }
    if (chain.length >= DEEPEST_CALLS) decline(`functions call later ones more than ${DEEPEST_CALLS} deep`, { place });
    const lambda = readLambda(mathOf(element) ?? decline(`the function ${id} has no maths`, { place }));
    const names = new Map(lambda.parameters.map((name) => [name, symbol(name)]));
    if (names.size < lambda.parameters.length) fail(`two arguments of ${id} have one name`, { place: element.place });
    const parameters = [...names.values()];
    for (const parameter of parameters) this.parameterRates.set(parameter, symbol(`rateOf(${parameter.name})`));

    chain.push(id);
    const [outer, doubts] = [this.doubts, new Set<Doubt>()];
    this.doubts = doubts;
    const body = this.meaningOf(element, parameters, this.read(lambda.body, names), doubts);
    this.doubts = outer;
    chain.pop();
    const size = postOrder([body]).length;
    if (size > LARGEST_FUNCTION)
      decline(`the function ${id} expands to more than ${LARGEST_FUNCTION} operations`, { place: element.place });
    const definition = {
      parameters,
      rates: parameters.map((parameter) => present(this.parameterRates.get(parameter))),
      body,
      size,
      doubts,
    };
    this.definitions.set(id, definition);
    return definition;
  }
}
