import { type Explanation, explain } from "../compiler/explain.js";
import { load } from "../compiler/load.js";
import { inputsOf } from "../study/experiment.js";
import type { ModelOptions } from "../study/options.js";
import { environmentOf } from "./environment.js";

export function explainInput(input: string, options: ModelOptions): Explanation {
  return explain(load(inputsOf(input, options), environmentOf(options)));
}
