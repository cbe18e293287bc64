import { platform } from "#platform";
import { assemble } from "../compiler/kernel.js";
import { load } from "../compiler/load.js";
import { evidentExcitation } from "../compiler/voltage.js";
import { checkSupport } from "../engines/support.js";
import { checkChoice, refuse } from "../runtime/ts/option-error.js";
import { checkNumber } from "../runtime/ts/plan.js";
import { inputsOf } from "../study/experiment.js";
import type { CompileOptions, FileContents } from "../study/options.js";
import { checkName } from "../targets/embedding.js";
import { TARGET_NAMES, TARGETS } from "../targets/registry.js";
import { environmentOf } from "./environment.js";

export async function compileInput(input: string, options: CompileOptions): Promise<FileContents> {
  const { target } = await TARGETS[checkChoice("--target", options.target, TARGET_NAMES)]();
  if ((options.split ?? 1) > 1)
    await checkSupport("--split", "--target", options.target, TARGETS, (entry) => entry.target.splits);
  if (options.output === "") refuse("the name of the output folder is empty");
  checkNumber("--dt", options.dt, "positive");
  const [defaults, name] = [{ dt: options.dt }, checkName(options.name)];
  const problem = load(inputsOf(input, options), environmentOf(options));
  const { tables } = options;
  // A table holds for one set of parameters, so those that are not named are folded.
  const request = { vary: tables ? "states" : "all", record: "all", tables } as const;
  const voltage = options.voltage ?? evidentExcitation(problem)?.name;
  const program = assemble(problem, target.traits(true), {
    ...request,
    saveState: true,
    beats: voltage === undefined ? undefined : { voltage },
  });
  const cell = () => assemble({ ...problem, warn() {} }, target.traits(false), { ...request, resumes: "inPlace" });
  const folder = new Map([...target.folder(program, defaults), ...(target.embedded?.(cell(), defaults, name) ?? [])]);
  if (target.runsOnNode) folder.set(...(await import("../platform/node-host.js")).NODE_HOST);
  if (options.output !== undefined) (await platform.disk()).writeFolder(options.output, folder);
  return Object.fromEntries(folder);
}
