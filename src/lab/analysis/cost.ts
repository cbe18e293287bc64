/** The work of one accepted step, from the blocks that the compiler finds. */

import { type Call, isRegular } from "../../compose/lift.js";
import { roll } from "../../compose/roll.js";
import { couplingOf, matrixKey } from "../../lower/step/coupling.js";
import { add } from "../../math/arithmetic.js";
import type { Expr, Sym } from "../../math/graph.js";
import { postOrder } from "../../math/traverse.js";
import { RATES, RATES_GIVEN } from "../../scheme/calls.js";
import { neededFor } from "../../structure/blocks.js";
import { residualOf } from "../../structure/isolate.js";
import type { Member } from "./member.js";
import type { Cost } from "./result.js";

const isRates = ({ op }: Call): boolean => op === RATES || op === RATES_GIVEN;

export function costOf(member: Member): Cost {
  const { scheme, original, history, shapes } = member;
  const rolled = roll(member, member.classes);
  const blocksFor = (wanted: readonly Sym[]) =>
    neededFor(rolled.blocks, wanted.flatMap(rolled.partsOf) as Sym[]).blocks;
  type Blocks = ReturnType<typeof blocksFor>;
  const nodesIn = (blocks: Blocks): Expr[] => postOrder(blocks.flatMap(({ equations }) => equations.map(residualOf)));
  const systemsIn = (blocks: Blocks): Blocks =>
    blocks.filter(
      ({ kind, unknowns }) =>
        kind !== "assignment" &&
        unknowns.some((unknown) => shapes.get(rolled.parts.get(unknown)?.variable ?? unknown) === "states"),
    );
  const placeOf = ({ state, time }: Call): string => `${original(state).id} ${original(time).id}`;
  const places = (calls: readonly Call[]): Set<string> => new Set(calls.filter(isRates).map(placeOf));

  const blocks = blocksFor([scheme.output, ...member.remembered, ...(scheme.error ? [scheme.error.symbol] : [])]);
  const calls = nodesIn(blocks).flatMap((node) => rolled.parts.get(node)?.call ?? []);
  const systems = systemsIn(blocks).map((block) => couplingOf(rolled, block));
  const iterated = systems.map((system) => places(system.calls.map(({ call }) => call)));
  const stages = places(calls);
  const direct = [...stages].filter((place) => !iterated.some((solved) => solved.has(place)));
  const [first, last] = [
    `${scheme.input.id} ${scheme.time.id}`,
    `${original(scheme.output).id} ${add(scheme.time, scheme.step).id}`,
  ];
  const reused =
    isRegular(member) &&
    direct.includes(first) &&
    stages.has(last) &&
    calls.every((call) => placeOf(call) !== first || isRates(call));
  const lags = nodesIn(blocksFor([scheme.output])).map(
    (node) => history.get(rolled.parts.get(node)?.variable ?? (node as Sym))?.lag ?? 0,
  );
  return {
    implicit: systemsIn(blocksFor([scheme.output])).length > 0,
    stages: stages.size,
    steps: 1 + Math.max(0, ...lags),
    evaluations: direct.length - Number(reused),
    implicitBlocks: systems.map(({ linear, tears }, i) => ({
      kind: linear ? "linear" : "nonlinear",
      size: new Set(tears.flatMap((tear) => (rolled.parts.get(tear)?.within ? rolled.parts.get(tear)?.variable : [])))
        .size,
      evaluations: iterated[i]?.size ?? 0,
    })),
    factorisations: new Set(systems.map((system) => matrixKey(rolled, system))).size,
    matrixExponentials: new Set(calls.flatMap((call) => (call.phi ? `${placeOf(call)} ${call.phi.step.id}` : []))).size,
  };
}
