/** The expressions that a user writes on the command line, in the names of a model. */

import type { Place } from "../diagnostics/diagnostic.js";
import { fail } from "../diagnostics/error.js";
import type { Scope } from "../formats/infix/build.js";
import { parseEquation } from "../formats/infix/parse.js";
import { type Syntax, wholeOf } from "../formats/infix/syntax.js";
import { NAMED_CONSTANTS } from "../math/operators.js";
import { type Directory, valueOfAlias } from "../model/lookup.js";
import { type Context, SHORT_FORMS } from "./protocols.js";

export interface Vocabulary extends Omit<Context, "scope"> {
  readonly directory: Directory;
}

export function scopeOf({ directory, ...context }: Vocabulary): Scope {
  const scope: Scope = {
    value: (name, at) =>
      NAMED_CONSTANTS.has(name) && !directory.find(name) ? undefined : valueOfAlias(directory.get(name, at)),
    form: (call) => SHORT_FORMS.get(call.name)?.(call, { ...context, scope }),
    names: () => SHORT_FORMS.keys(),
  };
  return scope;
}

export interface Naming {
  readonly name: string;
  /** From `NAME [UNITS] = …`, where a flag makes a new name. */
  readonly units: string;
  readonly right: Syntax;
  readonly place: Place;
  readonly namePlace: Place;
}

/** Reads the `NAME = EXPRESSION` of a flag. */
export function parseNaming(flag: string, text: string, takesUnits = false): Naming {
  const [, head = "", bracket = "", units = ""] = (takesUnits && /^(\s*\w+\s*)(\[([^\]]*)\])/.exec(text)) || [];
  const blanked = head + " ".repeat(bracket.length) + text.slice(head.length + bracket.length);
  const { left, right, place } = parseEquation({ ...wholeOf({ file: flag, text }), text: blanked });
  if (left.kind !== "name") {
    const what = flag === "--define" ? "a definition" : flag;
    fail(`${what} must begin with a variable's name`, { place, remedy: `Write ${flag} 'NAME = EXPRESSION'` });
  }
  return { name: left.name, units: units.trim(), right, place, namePlace: left.place };
}
