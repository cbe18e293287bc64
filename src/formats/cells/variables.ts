/** What the name of a column can mean in a model. */
export interface Variable {
  readonly name: string;
  readonly units: string;
}

export const bareName = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

/** Only A to Z, on which all hosts agree in every locale. */
export const folded = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

export class Variables {
  /** By every name that works. */
  readonly units = new Map<string, string>();
  private readonly spellings = new Map<string, Set<string>>();

  /** Those that cannot be set count too, so that none of them is taken for another in a different case. */
  constructor(variables: Iterable<Variable>) {
    for (const { name, units } of variables) {
      if (!this.units.has(name)) this.units.set(name, units);
      for (const spelling of [name, bareName(name)].filter(Boolean)) {
        this.spellings.set(folded(spelling), (this.spellings.get(folded(spelling)) ?? new Set<string>()).add(spelling));
      }
    }
  }

  /** The name itself if it works, and otherwise the names and their last parts that match it in any case. */
  spellingsOf(name: string): string[] {
    return this.units.has(name) ? [name] : [...(this.spellings.get(folded(name)) ?? [])];
  }

  knows(name: string): boolean {
    return this.spellings.has(folded(name));
  }
}
