/** What every command that reads a model has. */
import { type Command, Option } from "commander";
import type { ModelOptions } from "../index.js";
import {
  FLAGS,
  type Flag,
  type Mention,
  optionalNumber,
  overridesIn,
  parseAssignments,
  refuse,
  spelling,
  type Terminal,
} from "../internal.js";

export interface ModelFlags {
  readonly scheme?: string;
  readonly relml?: string;
  readonly define?: readonly string[];
  readonly let?: readonly string[];
  readonly scale?: readonly string[];
  readonly set?: readonly string[];
  readonly split?: string;
}

const DEFINE: Flag = {
  name: "define",
  argument: "'NAME = EXPRESSION'",
  help: "replace a variable's equation; repeatable",
  repeats: true,
};

/** The flags that change a model. */
export const CHANGES: readonly Flag[] = [
  FLAGS.set,
  DEFINE,
  { ...DEFINE, name: "let", help: "add a parameter or a variable; repeatable" },
  { ...DEFINE, name: "scale", help: "multiply a parameter or a variable; repeatable" },
];

const SCHEME: Flag = { name: "scheme", argument: "NAME|FILE", help: "a bundled scheme or a TecML file" };
export const RELML: Flag = { name: "relml", argument: "FILE", help: "the variables' roles (default: inferred)" };

export const SPLIT: Flag = {
  name: "split",
  argument: "N",
  help: "run N parts of one cell's step side by side, where the target can",
};

export const VOLTAGE: Flag = {
  name: "voltage",
  argument: "NAME",
  help: "the variable that beats are measured in (default: found)",
  repeats: true,
};

const gather = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export function optionOf(flag: Flag): Option {
  const option = new Option(spelling(flag), flag.help);
  return flag.repeats ? option.argParser(gather) : option;
}

/** Call it once the command has all its options. */
export function warnOfOverrides(command: Command, terminal: Terminal): void {
  const mentions: Mention[] = [];
  for (const option of command.options) {
    command.on(`option:${option.name()}`, (value) => mentions.push([option.name(), value ?? option.presetArg ?? ""]));
  }
  const lists = command.options.filter(({ parseArg }) => parseArg === gather).map((option) => option.name());
  command.hook("preAction", () => overridesIn(mentions, lists).forEach(terminal.warn));
}

/** A second name would more likely ask for both than replace the first. */
export function onlyVoltage(names: readonly string[] | undefined): string | undefined {
  const distinct = [...new Set(names)];
  if (distinct.length > 1)
    refuse(`--voltage takes one variable, and is given ${distinct.join(" and ")}`, "Run the command once for each.");
  return distinct[0];
}

export function addFlags(command: Command, flags: readonly Flag[]): Command {
  for (const flag of flags) command.addOption(optionOf(flag));
  return command;
}

export function example(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

export function modelCommand(program: Command, name: string, description: string, flags: readonly Flag[]): Command {
  const command = program
    .command(name)
    .description(description)
    .argument("<input>", "a model, a RelML file or a bundled model's name");
  return addFlags(command, [SCHEME, RELML, ...CHANGES, ...flags]);
}

export function modelOptions(
  { scheme, relml, define, scale, set, split, ...flags }: ModelFlags,
  terminal: Terminal,
): ModelOptions {
  return {
    scheme,
    relml,
    define,
    let: flags.let,
    scale,
    set: parseAssignments(set),
    split: optionalNumber("--split", split),
    onWarning: terminal.warn,
  };
}
