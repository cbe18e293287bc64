/**
 * Runs the samples of a page of the manual, in order. Each starts in the same folder, which is empty at first, and
 * finds `cellstep` on the path and importable.
 *
 *   ```sh, ```js     is run. Every command of it must succeed.
 *   ```sh fails      is run. Its last command must fail, and only that one.
 *   ```ANY file=F    is written to F, which a later sample must name.
 *   ```text output   is all that the last sample printed, on both streams. "..." stands for any text within a line,
 *                    or alone on a line for any lines.
 *   ```text          is a synopsis or a drawing.
 *   needs=cc,make    skips the rest of the page where a tool is missing, except in CI. `opencl` and `cuda` count as tools.
 *
 * bin/ has the stand-ins for npm and Slurm, and nvcc is emulated.
 */
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, extname, join, parse } from "node:path";
import { execute, installed } from "../engines/support.js";
import { DEVICE_ENGINES, EMULATED_NVCC } from "../support/devices.js";
import { ROOT } from "./markdown.js";

const ENVIRONMENT = {
  PATH: [join(ROOT, "test/docs/bin"), dirname(process.execPath), process.env.PATH].join(delimiter),
  NO_COLOR: "1",
  NVCC: EMULATED_NVCC,
  // Open MPI 4 and 5 in a small container.
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
};

/** A `ts` sample is a piece of the compiler, which test/lower/extension.test.js runs. */
const MARKS = { file: ["file", "needs"], sh: ["needs", "fails"], js: ["needs"], text: ["output"], ts: [] };
const kindOf = ({ language, marks }) => (marks.file ? "file" : language);

/** What would let a sample go untested. */
export function faultsOf(fences) {
  return fences.flatMap((fence, index) => {
    const { line, language, marks } = fence;
    const allowed = MARKS[kindOf(fence)];
    if (!allowed) return `line ${line}: \`\`\`${language} is not run. Use sh, js or text, or add file=NAME`;
    const unknown = Object.keys(marks).find((mark) => !allowed.includes(mark));
    if (unknown) return `line ${line}: this fence takes ${allowed.join(" or ")}, and not ${unknown}`;
    if (!marks.file) return [];
    const names = [parse(marks.file).name, `*${extname(marks.file)}`];
    const later = fences.slice(index + 1).filter((other) => kindOf(other) !== "text");
    const used = later.some(({ body }) => names.some((name) => body.includes(name)));
    return used ? [] : `line ${line}: no later sample uses ${marks.file}`;
  });
}

/** The script's commands. Bash says where one ends, so loops and here-documents stay whole. */
function commandsOf(script) {
  const commands = [];
  let pending = "";
  for (const line of script.split("\n")) {
    if (!pending && /^\s*(#|$)/.test(line)) continue;
    pending += `${line}\n`;
    if (line.endsWith("\\") || execute("bash", ["-n", "-c", pending]).stderr) continue;
    commands.push(pending);
    pending = "";
  }
  return pending ? [...commands, pending] : commands;
}

/** `set -e` would miss a failure on the left of `&&`, so the status is looked at after each command. */
function checkedScript({ body, marks }) {
  const checked = commandsOf(body).map((command, index, { length }) => {
    const relation = marks.fails && index === length - 1 ? "-ge 1 -a $? -le 125" : "= 0";
    return `${command}[ $? ${relation} ] || { echo "(command ${index + 1} of the sample)"; exit 1; }`;
  });
  return checked.join("\n");
}

function runSample(fence, cwd) {
  let script = "node sample.mjs && rm sample.mjs";
  if (fence.language === "js") writeFileSync(join(cwd, "sample.mjs"), fence.body);
  else script = checkedScript(fence);
  const options = { cwd, env: ENVIRONMENT, timeout: 200_000 };
  const { status, stdout } = execute("bash", ["-o", "pipefail", "-c", `exec 2>&1\n${script}`], options);
  if (status === 0) return stdout;
  const outcome = fence.marks.fails ? "did not fail as it says" : "failed";
  throw new Error(`line ${fence.line}: the sample ${outcome}\n${fence.body}\n${stdout.slice(-3000)}`);
}

function checkOutput({ line, body }, printed) {
  const linesOf = (text) => text.trimEnd().split(/ *\n/);
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const patterns = linesOf(body).map((text) =>
    text.trim() === "..." ? "(?:.*\n)*?" : `${text.split("...").map(literal).join(".*")}\n`,
  );
  if (new RegExp(`^${patterns.join("")}$`).test(`${linesOf(printed).join("\n")}\n`)) return;
  throw new Error(`line ${line}: the page shows\n${body}\nbut the sample printed\n${printed.slice(0, 6000)}`);
}

const available = (tool) => (["cuda", "opencl"].includes(tool) ? DEVICE_ENGINES.includes(tool) : installed(tool));

/** Runs the fences below `home`, and throws at the first that is untrue. Returns the tool that it stopped for, if any. */
export function runSamples(fences, home) {
  const folder = join(home, "page");
  mkdirSync(folder, { recursive: true });
  mkdirSync(join(home, "node_modules"));
  symlinkSync(ROOT, join(home, "node_modules/cellstep"), "junction");
  if (!available("bash")) return "bash";
  let printed = "";
  for (const fence of fences) {
    const { needs, file, output } = fence.marks;
    const missing = needs?.split(",").find((tool) => !available(tool));
    if (missing) return missing;
    if (file) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), fence.body);
    } else if (output) checkOutput(fence, printed);
    else if (!["text", "ts"].includes(fence.language)) printed = runSample(fence, folder);
  }
  return undefined;
}
