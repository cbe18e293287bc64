import { platform } from "#platform";
import type { Stiffness, StiffnessOptions } from "../study/stiffness/result.js";
import { stiffnessOf } from "../study/stiffness/stiffness.js";
import { environmentOf } from "./environment.js";
import { printable } from "./printable.js";

export async function stiffnessInput(input: string, options: StiffnessOptions): Promise<Stiffness> {
  return printable(await stiffnessOf(input, options, environmentOf(options), platform));
}
