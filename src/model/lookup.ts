import type { Place } from "../diagnostics/diagnostic.js";
import { fail } from "../diagnostics/error.js";
import { listOf, suggestion } from "../diagnostics/wording.js";
import { add, mul } from "../math/arithmetic.js";
import type { Expr } from "../math/graph.js";
import { NAMED_CONSTANTS } from "../math/operators.js";
import type { Alias, Model } from "./model.js";

const bareName = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

/** Whether two declarations always have one value. */
export const isSameValue = (a: Alias, b: Alias): boolean =>
  a.variable === b.variable && a.scale === b.scale && a.offset === b.offset;

/** Finds variables by the names that users know. */
export class Directory {
  private readonly byBareName = new Map<string, Alias[]>();
  private lowerCaseNames: Set<string> | undefined;

  constructor(private readonly model: Model) {
    for (const alias of model.aliases.values()) {
      const namesakes = this.byBareName.get(bareName(alias.name));
      if (namesakes) namesakes.push(alias);
      else this.byBareName.set(bareName(alias.name), [alias]);
    }
  }

  /** Every name that works, with what it means. */
  *entries(): Generator<[string, Alias]> {
    yield* this.model.aliases;
    for (const name of this.byBareName.keys()) {
      const alias = this.model.aliases.has(name) ? undefined : this.find(name);
      if (alias) yield [name, alias];
    }
    for (const term of this.freeTerms()) {
      const alias = this.annotated(term);
      if (alias) yield [term, alias];
    }
  }

  /** Every name that works, with its units. An ambiguous term is among them, so that `get` can say why it fails. */
  *quantities(): Generator<{ name: string; units: string }> {
    for (const [name, { units }] of this.entries()) yield { name, units };
    for (const name of this.freeTerms()) {
      const [first] = this.bearersOf(name);
      if (first && !this.annotated(name)) yield { name, units: first.units };
    }
  }

  /** A bare name works if all that bear it are one variable. It has the source's units, if the source bears it. */
  find(name: string): Alias | undefined {
    if (this.isFreeTerm(name)) return this.annotated(name);
    const [first, ...others] = this.byBareName.get(name) ?? [];
    const unique = first && others.every(({ variable }) => variable === first.variable);
    const source = others.find((alias) => alias.name === alias.variable.symbol.name);
    return this.model.aliases.get(name) ?? (unique ? (source ?? first) : undefined);
  }

  get(name: string, place?: Place): Alias {
    const alias = this.find(name);
    if (alias) return alias;
    const meanings = this.isFreeTerm(name)
      ? this.bearersOf(name).map((bearer) => bearer.name)
      : [...new Set(this.byBareName.get(name)?.map(({ variable }) => variable.symbol.name))];
    if (meanings.length > 0) {
      fail(`the name ${name} is ambiguous`, {
        place,
        cause: `${this.isFreeTerm(name) ? "the model's metadata gives it to" : "it could be"} ${listOf(meanings)}`,
        remedy: "Give the full name",
      });
    }
    const known = [...this.model.aliases.keys(), ...this.freeTerms()];
    const remedy = suggestion(name, known) ?? "cellstep explain lists the variables";
    return fail(`${this.model.name} has no variable ${name}`, { place, remedy });
  }

  /** The declaration that a term annotates, whatever else has that name. There is none if its bearers differ in value. */
  annotated(term: string): Alias | undefined {
    const [first, ...others] = this.bearersOf(term);
    return first && others.every((other) => isSameValue(first, other)) ? first : undefined;
  }

  /** All the declarations that a term annotates. */
  bearersOf(term: string): Alias[] {
    return this.model.annotations?.get(term)?.flatMap((name) => this.model.aliases.get(name) ?? []) ?? [];
  }

  /** Whether a term's name means that term. The model's own names come first, in any letter case, as tables match them. */
  private isFreeTerm(name: string): boolean {
    if (!this.model.annotations?.has(name) || NAMED_CONSTANTS.has(name)) return false;
    this.lowerCaseNames ??= new Set([...this.byBareName.keys()].map((bare) => bare.toLowerCase()));
    return !this.lowerCaseNames.has(name.toLowerCase());
  }

  private freeTerms(): string[] {
    return [...(this.model.annotations?.keys() ?? [])].filter((term) => this.isFreeTerm(term));
  }
}

export const valueOfAlias = ({ variable, scale, offset }: Alias): Expr => add(mul(scale, variable.symbol), offset);
