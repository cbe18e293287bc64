import { guardFloors } from "./floors.js";
import type { Guard, Guarded } from "./guard.js";
import { guardInterior } from "./interior.js";
import { guardBarriers } from "./overshoot.js";
import { guardPace } from "./pace.js";
import { guardRoots } from "./roots.js";
import { guardRounding } from "./rounding.js";
import { guardTangents } from "./tangents.js";

/** In the order in which they see a step. One that a model or a scheme does not need gives undefined. */
export const GUARDS: readonly ((guarded: Guarded) => Guard | undefined)[] = [
  guardRounding,
  guardBarriers,
  guardInterior,
  guardFloors,
  guardRoots,
  guardPace,
  guardTangents,
];
