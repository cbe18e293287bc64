/** The library functions in JavaScript, for the JavaScript kernel and as imports of the WebAssembly one. */
import { factorial, power } from "../../math/functions.js";

const OWN: Readonly<Record<string, (a: number, b: number) => number>> = {
  factorial,
  pow: power,
  rem: (a, b) => a % b,
};

const mathName = (name: string): string => (name === "ln" ? "log" : name);

export function libraryFunction(name: string): (a: number, b: number) => number {
  return OWN[name] ?? (Math[mathName(name) as keyof Math] as (a: number) => number);
}

export const librarySpelling = (name: string): string => (name in OWN ? `cs_${name}` : `Math.${mathName(name)}`);

/** The declarations that `librarySpelling` relies on. */
export const LIBRARY_SOURCE = Object.entries(OWN).map(
  ([name, implementation]) => `const cs_${name} = ${implementation};`,
);
