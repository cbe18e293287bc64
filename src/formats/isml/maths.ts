/** What each type of physical quantity adds to the flat model: a value, an equation, resets. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { decline, fail, present } from "../../diagnostics/error.js";
import { suggestion } from "../../diagnostics/wording.js";
import { ne, select } from "../../math/arithmetic.js";
import type { Equation } from "../../math/equation.js";
import { type Expr, ONE } from "../../math/graph.js";
import { symbolsIn } from "../../math/traverse.js";
import type { Reset, Variable } from "../../model/model.js";
import { plainReset } from "../../model/resets.js";
import { type Draft, rateSymbolOf } from "../draft.js";
import type { Scope } from "../mathml/read.js";
import type { XmlElement } from "../xml/element.js";
import { type Context, portReferenceOf, readDefinition, readValue } from "./definitions.js";
import { unsupported } from "./elements.js";
import type { Member, Quantities } from "./quantities.js";

const UNCONNECTED = "it is assigned from a port, but no edge brings a value there";

export class MathsReader {
  readonly equations: Equation[] = [];
  readonly resets: Reset[] = [];
  private readonly bySymbol: ReadonlyMap<Expr, Draft>;

  constructor(
    private readonly quantities: Quantities,
    private readonly time: Variable,
  ) {
    this.bySymbol = new Map([...quantities.variables.values()].map((variable) => [variable.symbol, variable]));
  }

  read(member: Member): void {
    const { name, type, initial, implementation, jumps, place } = member.declaration;
    const reference = portReferenceOf(implementation);
    if (jumps.length > 0 && (type !== "state" || reference)) {
      unsupported(`instantaneous change of ${reference ? "an input" : `a ${type}`}`, place, "Change a state instead.");
    }
    const variable = this.quantities.variables.get(member);
    if (!variable) return;
    if (reference && !this.quantities.received(member, reference)) {
      variable.undefinedCause = UNCONNECTED;
      return;
    }
    const context: Context = {
      scope: this.scopeOf(member),
      quantity: variable.symbol,
      received: (element) =>
        this.quantities.received(member, element) ??
        decline(`nothing defines ${member.name}`, { place, cause: UNCONNECTED }),
    };
    if (initial) variable.initial = readValue(initial, context, name);
    for (const jump of jumps) this.resets.push(this.reset(jump, variable, context, name));
    if (!implementation) return;
    if (type === "static-parameter") {
      variable.initial = readValue(implementation, context, name);
      return;
    }
    const equation = readDefinition(implementation, context);
    this.equations.push(equation);
    const mentioned = symbolsIn([equation.left, equation.right]);
    const isOwn = type === "state" ? equation.left === variable.symbol : mentioned.includes(variable.symbol);
    variable.solved = isOwn && !mentioned.some((read) => read === variable.rate);
    if (equation.left !== variable.symbol) return;
    if (type === "state" && symbolsIn([equation.right]).includes(variable.symbol)) {
      unsupported("difference equation", implementation.place, `Give the derivative of ${name}.`);
    }
    variable.initial = undefined;
  }

  /** ISML assigns after every step. That has an effect only while the new value differs from the old. */
  private reset(jump: XmlElement, variable: Variable, context: Context, name: string): Reset {
    const value = readValue(jump, { ...context, otherwise: variable.symbol }, name);
    const test = select(ne(value, variable.symbol), 1, 0);
    return plainReset({
      variable,
      test,
      testValue: ONE,
      value,
      order: -this.resets.length,
      repeats: true,
      place: jump.place,
    });
  }

  private scopeOf({ node }: Member): Scope {
    const members = present(this.quantities.members.get(node));
    return {
      identifier: (name, place) => {
        const member = members.get(name);
        if (member) return this.quantities.variableOf(member, place).symbol;
        if (name === "time") return this.time.symbol;
        const remedy = suggestion(name, members.keys()) ?? "Declare it in this module.";
        return fail(`the module ${node.module.name} has no quantity ${name}`, { place, remedy });
      },
      derivative: (operand, by, order, place) => this.derivative(operand, by, order, place),
      call: (name, _, place) => unsupported(`function ${name}`, place),
    };
  }

  private derivative(operand: Expr, by: Expr, order: number, place: Place): Expr {
    if (by !== this.time.symbol) unsupported("derivative by anything but time", place);
    if (order > 1) unsupported(`derivative of order ${order}`, place, "Give the first derivative a state of its own.");
    const variable = this.bySymbol.get(operand) ?? fail("only a quantity can be differentiated", { place });
    return rateSymbolOf(variable, this.time);
  }
}
