import type { Place } from "../diagnostics/diagnostic.js";
import { fail } from "../diagnostics/error.js";
import { listOf, suggestion } from "../diagnostics/wording.js";
import { add, mul } from "../math/arithmetic.js";
import type { Expr } from "../math/graph.js";
import type { Alias, Model } from "./model.js";

const bareName = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

/** Finds variables by the names that users know. */
export class Directory {
  private readonly byBareName = new Map<string, Alias[]>();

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
  }

  /** Every name that works, with its units. */
  *quantities(): Generator<{ name: string; units: string }> {
    for (const [name, { units }] of this.entries()) yield { name, units };
  }

  /** A bare name works if all that bear it are one variable. It has the source's units, if the source bears it. */
  find(name: string): Alias | undefined {
    const [first, ...others] = this.byBareName.get(name) ?? [];
    const unique = first && others.every(({ variable }) => variable === first.variable);
    const source = others.find((alias) => alias.name === alias.variable.symbol.name);
    return this.model.aliases.get(name) ?? (unique ? (source ?? first) : undefined);
  }

  get(name: string, place?: Place): Alias {
    const alias = this.find(name);
    if (alias) return alias;
    const meanings = new Set(this.byBareName.get(name)?.map(({ variable }) => variable.symbol.name));
    if (meanings.size > 0) {
      fail(`the name ${name} is ambiguous`, {
        place,
        cause: `it could be ${listOf([...meanings])}`,
        remedy: "Give the full name",
      });
    }
    const remedy = suggestion(name, this.model.aliases.keys()) ?? "cellstep explain lists the variables";
    return fail(`${this.model.name} has no variable ${name}`, { place, remedy });
  }
}

export const valueOfAlias = ({ variable, scale, offset }: Alias): Expr => add(mul(scale, variable.symbol), offset);
