/** Which variables have values, which can be given one, and which a saved state holds. */

import type { Saved } from "../kernel/protocol.js";
import type { Sym } from "../math/graph.js";
import { symbolsIn } from "../math/traverse.js";
import type { Dynamics } from "../model/dynamics.js";
import type { Variable } from "../model/model.js";

/** The variables that a run can be given a value for: states, parameters, and the guesses of nonlinear systems. */
export function freeSymbols({ states, parameters, algebraics, blocks }: Dynamics): Set<Sym> {
  const valued = new Set(algebraics.flatMap(({ symbol, initial }) => (initial ? symbol : [])));
  const guessed = blocks.flatMap((block) => (block.kind === "nonlinear" ? block.unknowns : []));
  return new Set([...[...states, ...parameters].map(({ symbol }) => symbol), ...guessed.filter((s) => valued.has(s))]);
}

/** The variables that have a value at every time. */
export function determined({ time, states, parameters, blocks, undetermined }: Dynamics): Set<Sym> {
  const unknown = new Set(undetermined);
  for (const { reads, unknowns } of blocks)
    if (reads.some((read) => unknown.has(read))) for (const symbol of unknowns) unknown.add(symbol);
  const given = [...states, ...parameters].map(({ symbol }) => symbol);
  return new Set([
    time,
    ...given,
    ...blocks.flatMap(({ unknowns }) => unknowns).filter((symbol) => !unknown.has(symbol)),
  ]);
}

/** The states, and all whose value at the start of a run follows from theirs. */
function followers({ states, parameters, blocks }: Dynamics): Set<Sym> {
  const readers = new Map<Sym, Sym[]>();
  const link = (reads: readonly Sym[], results: readonly Sym[]): void => {
    for (const read of reads) if (!readers.get(read)?.push(...results)) readers.set(read, [...results]);
  };
  for (const { reads, unknowns } of blocks) link(reads, unknowns);
  for (const { symbol, initial } of parameters) link(symbolsIn([initial]), [symbol]);
  const found = new Set(states.map(({ symbol }) => symbol));
  for (const follower of found) for (const reader of readers.get(follower) ?? []) found.add(reader);
  return found;
}

/**
 * What a later run needs to go on from here. Beside the states, these are the roots that decide which branch a loop is
 * on, and the parameters that would otherwise be computed anew from the loaded states.
 */
export function savedVariables(dynamics: Dynamics): Variable[] {
  const [free, following] = [freeSymbols(dynamics), followers(dynamics)];
  const constants = new Set(dynamics.parameters.flatMap(({ symbol }) => (following.has(symbol) ? [] : symbol)));
  return dynamics.model.variables.filter(({ symbol }) => free.has(symbol) && !constants.has(symbol));
}

export function describeSaved({ states }: Dynamics, variables: readonly Variable[]): Saved[] {
  const roles = new Map(states.map(({ symbol, still }) => [symbol, still ? "discrete" : "state"] as const));
  return variables.map(({ symbol, units }) => ({ name: symbol.name, units, role: roles.get(symbol) ?? "other" }));
}

/** What a value for a variable goes to, which for a concentration is the amount. */
export const recipientOf = (variable: Variable): Sym => (variable.formOf?.variable ?? variable).symbol;

/** What a model file gives a value or a rate, a definition may have taken over, as in a voltage clamp. */
export function replacedIn(dynamics: Dynamics): string[] {
  const free = freeSymbols(dynamics);
  const taken = dynamics.model.variables.filter((variable) => !free.has(recipientOf(variable)));
  return taken.flatMap(({ symbol, rate, initial }) => (rate || initial ? symbol.name : []));
}
