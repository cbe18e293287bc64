/** Which variable is the membrane voltage, and where a beat begins. */

import { warning } from "../diagnostics/diagnostic.js";
import { fail } from "../diagnostics/error.js";
import { listOf } from "../diagnostics/wording.js";
import type { Voltage } from "../kernel/protocol.js";
import { millivoltIn, tabulatedState } from "../lower/optimise/tabulated.js";
import { mul } from "../math/arithmetic.js";
import type { Expr } from "../math/graph.js";
import { refuseUndetermined } from "../model/faults.js";
import { valueOfAlias } from "../model/lookup.js";
import type { Problem } from "./load.js";
import { driveOf } from "./stimulus.js";
import { determined } from "./variables.js";

export interface BiomarkerOptions {
  /** The membrane voltage: any variable. Default: found by its units and its part in the model. */
  readonly voltage?: string | undefined;
  /** A beat begins where the voltage rises through this. Default: -30 mV. */
  readonly threshold?: number | undefined;
}

const THRESHOLD_MILLIVOLTS = -30;
const USUAL_NAME = /(^|\.)v_?m?$/i;

/** A clamped voltage is a state no longer, so what counts is that the model's file gives it a rate. */
export function evidentVoltage({ dynamics, directory }: Problem): string | undefined {
  const voltages = dynamics.model.variables.filter(({ units }) => millivoltIn(units));
  const changing = voltages.filter(({ rate }) => rate);
  const named = voltages.filter(({ symbol }) => USUAL_NAME.test(symbol.name));
  const [only] =
    [changing, changing.filter((variable) => named.includes(variable)), named].find((l) => l.length === 1) ?? [];
  if (only) return only.symbol.name;
  const annotated = directory.annotated("membrane_voltage")?.variable.symbol;
  return annotated && determined(dynamics).has(annotated) ? annotated.name : undefined;
}

function findVoltage(problem: Problem): string {
  const { dynamics, warn } = problem;
  const evident = evidentVoltage(problem);
  if (evident !== undefined) return evident;
  const changing = dynamics.model.variables.filter(({ units, rate }) => rate && millivoltIn(units));
  const guess = tabulatedState(dynamics)?.symbol.name;
  if (guess === undefined) {
    const states = (changing.length > 0 ? changing : dynamics.states).map(({ symbol }) => symbol.name);
    fail(`cannot tell which variable of ${dynamics.model.name} is the voltage`, {
      cause: states.length > 0 ? `the candidates are ${listOf(states)}` : undefined,
      remedy: "Name it with --voltage",
    });
  }
  warn(warning(`${guess} is taken to be the voltage`, { remedy: "Confirm it, or name another, with --voltage" }));
  return guess;
}

/** The voltage's `value`, and the part of its rate that is owed to a stimulus, are in the model's symbols. */
export function excitationOf(
  problem: Problem,
  options: BiomarkerOptions,
): { value: Expr; drive(): Expr; voltage: Voltage } {
  const { dynamics, directory } = problem;
  const alias = directory.get(options.voltage ?? findVoltage(problem));
  const { name, units, variable, scale, offset } = alias;
  refuseUndetermined(dynamics, [variable.symbol], dynamics.model.variables);
  const value = valueOfAlias(alias);
  const drive = (): Expr => mul(scale, driveOf(dynamics, variable));
  const millivolt = millivoltIn(units);
  if (!millivolt)
    return {
      value,
      drive,
      voltage: { name, units: "", doubt: `its units, ${units || "none"}, are not volts or millivolts` },
    };
  const threshold = THRESHOLD_MILLIVOLTS * millivolt;
  const start = variable.initial?.kind === "constant" ? scale * variable.initial.value + offset : Number.NaN;
  const doubt = `it starts at ${start} ${units}, above the usual ${threshold}, so it may be measured from rest`;
  return { value, drive, voltage: { name, units, ...(start >= threshold ? { doubt } : { threshold }) } };
}

/** For a client that measures beats only where the model says what its voltage is. */
export function evidentExcitation(problem: Problem): Voltage | undefined {
  const voltage = evidentVoltage(problem);
  const known = voltage && determined(problem.dynamics).has(problem.directory.get(voltage).variable.symbol);
  return known ? excitationOf(problem, { voltage }).voltage : undefined;
}
