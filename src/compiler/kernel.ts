import { fail, present } from "../diagnostics/error.js";
import type { Kernel, Traits } from "../kernel/ir.js";
import type { Manifest } from "../kernel/protocol.js";
import { type Lowering, lower } from "../lower/lower.js";
import { observeBeats } from "../lower/observers/beats.js";
import { observeCurves } from "../lower/observers/curves.js";
import { observeExtremes } from "../lower/observers/extremes.js";
import { observeState } from "../lower/observers/state.js";
import { observeSteps } from "../lower/observers/steps.js";
import { tabulatedState } from "../lower/optimise/tabulated.js";
import type { Expr } from "../math/graph.js";
import type { Dynamics } from "../model/dynamics.js";
import { refuseUndetermined } from "../model/faults.js";
import { valueOfAlias } from "../model/lookup.js";
import type { Alias, Variable } from "../model/model.js";
import type { Problem } from "./load.js";
import type { KernelRequest } from "./request.js";
import { directionsOf, type Shown, withSensitivities } from "./sensitivity.js";
import { tableNotice } from "./tables.js";
import { describeSaved, determined, freeSymbols, recipientOf, replacedIn, savedVariables } from "./variables.js";
import { excitationOf } from "./voltage.js";

type Named = readonly (readonly [name: string, alias: Alias])[];

/** The states, in the order of the model. Without any, what the model computes, and without that, all it has. */
function defaultColumns(dynamics: Dynamics): string[] {
  const known = determined(dynamics);
  const choices = [dynamics.states, dynamics.algebraics, dynamics.parameters].map((list) =>
    list.map(({ symbol }) => symbol).filter((symbol) => known.has(symbol)),
  );
  const chosen = new Set(choices.find((symbols) => symbols.length > 0));
  return dynamics.model.variables.filter(({ symbol }) => chosen.has(symbol)).map(({ symbol }) => symbol.name);
}

function settableNames({ dynamics, directory, set }: Problem, { vary, places }: KernelRequest): Named {
  const free = freeSymbols(dynamics);
  for (const { symbol, formOf } of dynamics.algebraics)
    if (formOf && free.has(formOf.variable.symbol)) free.add(symbol);
  if (typeof vary === "string") {
    const variables = [...savedVariables(dynamics), ...set.map((name) => directory.get(name).variable)];
    const open = new Set(variables.map(recipientOf));
    const isOpen = (variable: Variable): boolean => vary === "all" || open.has(recipientOf(variable));
    return [...directory.entries()].filter(([, { variable }]) => free.has(variable.symbol) && isOpen(variable));
  }
  // What --set gives is not folded either, so that a cell gets the same bits alone as from a table.
  const names = [...new Set([...vary, ...set])];
  const given = new Set(names.map((name, i) => directory.get(name, places?.[i]).variable));
  return names.map((name, i) => {
    const alias = directory.get(name);
    const other = alias.variable.formOf?.variable;
    if (other && given.has(other))
      fail(`${other.symbol.name} and ${name} are the same variable`, { remedy: "Give values to one of them" });
    if (free.has(alias.variable.symbol)) return [name, alias];
    return fail(`${name} cannot be set`, {
      place: places?.[i] ?? alias.variable.place,
      cause: "it is neither a parameter nor a state",
      remedy: "cellstep explain lists those",
    });
  });
}

function recordableNames({ dynamics, directory }: Problem, names: readonly string[] | "all"): Named {
  if (names === "all") {
    const known = determined(dynamics);
    return [...directory.entries()].filter(([, { variable }]) => known.has(variable.symbol));
  }
  const named: Named = names.map((name) => [name, directory.get(name)]);
  refuseUndetermined(
    dynamics,
    named.map(([, { variable }]) => variable.symbol),
    dynamics.model.variables,
  );
  return named;
}

/** Numbers the distinct keys in the order of their first use. */
function numbering<T>(keys: readonly T[]): Map<T, number> {
  return new Map([...new Set(keys)].map((key, i) => [key, i]));
}

function steppingOf(
  { adaptive, scheme, dynamics }: Problem,
  { stepping, resumes }: KernelRequest,
): Pick<Lowering, "fixed" | "errorControl"> {
  if (!stepping) return { fixed: resumes === "inPlace" ? "onGrid" : "between", errorControl: adaptive };
  if (stepping !== "errorControl") return { fixed: stepping === "fixed" ? "onGrid" : "between", errorControl: false };
  if (adaptive) return { fixed: "none", errorControl: true };
  const units = dynamics.model.time?.units;
  return fail(`${scheme.name} has no error estimate, so it needs a step size`, {
    remedy: `Give one with --dt${units && units !== "dimensionless" ? `, in ${units}` : ""}`,
  });
}

/** Every kernel is made here. */
export function assemble(problem: Problem, traits: Traits, request: KernelRequest): Kernel {
  const { dynamics, directory, scheme, classes } = problem;
  const { record, resumes } = request;
  const stepping = steppingOf(problem, request);
  const defaults = Array.isArray(record) ? undefined : defaultColumns(dynamics);
  if (defaults?.length === 0) {
    refuseUndetermined(dynamics, [...dynamics.undetermined], dynamics.model.variables);
    fail(`${dynamics.model.name} has nothing to compute`, { cause: "it has no equations and no values" });
  }
  const restarted = request.restarts ? savedVariables(dynamics).map(({ symbol }) => symbol.name) : [];
  const vary = typeof request.vary === "string" ? request.vary : [...request.vary, ...restarted];
  const valued = (names: Named): Shown[] =>
    names.map(([name, alias]) => ({ name, units: alias.units, value: valueOfAlias(alias) }));
  const directions = directionsOf(problem, request);
  const named = valued(recordableNames(problem, record ?? defaults ?? []));
  const shown = withSensitivities(problem, named);
  const [toSet, toRecord] = [
    settableNames(problem, { ...request, vary }),
    [...shown, ...valued(recordableNames(problem, restarted))],
  ];
  const position = new Map(dynamics.model.variables.map(({ symbol }, i) => [symbol, i]));
  const inputs = numbering(
    toSet
      .map(([, { variable }]) => variable.symbol)
      .sort((a, b) => present(position.get(a)) - present(position.get(b))),
  );
  const columns = numbering<Expr>(toRecord.map(({ value }) => value));

  const excitation = request.beats && excitationOf(problem, request.beats);
  const saved = request.saveState || request.restarts ? savedVariables(dynamics) : undefined;
  const shownValues = shown.map(({ value }) => value);
  const { curves } = request;
  const observations = [
    excitation && observeBeats(excitation.value, excitation.drive()),
    curves && observeCurves({ ...curves, terms: [...curves.terms, ...(curves.columns ? shownValues : [])] }),
    request.extremes && shown.length > 0 ? observeExtremes(named.map(({ value }) => value)) : undefined,
    saved && observeState(saved.map(({ symbol }) => symbol)),
    request.steps === undefined ? undefined : observeSteps(valueOfAlias(directory.get(request.steps))),
  ].filter((observation) => observation !== undefined);

  const tabulated = request.tables ? tabulatedState(dynamics) : undefined;
  const lowering = {
    ...{
      dynamics,
      scheme,
      classes,
      observations,
      resumes,
      tabulated,
      directions,
      endings: request.endings,
      ...stepping,
    },
    settable: [...inputs.keys()],
    observables: [...columns.keys()],
    mostColumns: resumes === "inPlace" ? undefined : toRecord.length,
    members: resumes ? 1 : problem.split,
  };
  const { program, places, tables } = lower(lowering, traits);
  if (request.tables) problem.warn(tableNotice(tabulated, tables));
  const manifest: Manifest = {
    ...places,
    model: dynamics.model.name,
    scheme: scheme.name,
    time: { name: dynamics.time.name, units: dynamics.model.time?.units ?? "" },
    errorControl: stepping.errorControl,
    settable: toSet.map(([name, { variable, units, scale, offset }]) => {
      const input = present(inputs.get(variable.symbol));
      return { name, units, scale, offset, input, variable: recipientOf(variable).name };
    }),
    recordable: toRecord.map(({ name, units, value }) => ({ name, units, column: present(columns.get(value)) })),
    sensitivity: directions.length > 0 ? problem.sensitivity : undefined,
    defaultColumns: defaults ?? [],
    saved: saved && describeSaved(dynamics, saved),
    replaced: saved && replacedIn(dynamics),
    voltage: excitation?.voltage,
  };
  return { ...program, manifest };
}
