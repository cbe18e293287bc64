/** The blocks of one step, in the scalar and the vector view. */
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { BlockList, SortedBlock, Structure } from "../../authoring/structure.js";
import { countOf } from "../../diagnostics/wording.js";
import { project } from "../state/store.js";
import { dark } from "../state/view.js";
import { Problems } from "../ui/problems.js";
import { Tabs } from "../ui/tabs.js";
import { QUEUES } from "../work/queue.js";
import { useTask } from "../work/task.js";

const PIXELS = 560;
const MOST_LINES = 1500;
const LONGEST_LINE = 400;
const ORDERS = ["Sorted into blocks", "As substituted"] as const;
const VIEWS = ["Scalar view", "Vector view"] as const;

const clipped = (text: string): string => (text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text);

interface Shown {
  readonly structure: Structure;
  readonly sorted: boolean;
}

/** A dot where an equation, in a row, holds an unknown, in a column. */
function Matrix({ structure: { equations, unknowns, blocks }, sorted }: Shown) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const element = canvas.current as HTMLCanvasElement;
    const pen = element.getContext("2d") as CanvasRenderingContext2D;
    const colour = (name: string): string => getComputedStyle(element).getPropertyValue(name);
    const rows = sorted ? blocks.flatMap((block) => block.equations) : [...equations.keys()];
    const columns = new Map(
      (sorted ? blocks.flatMap((block) => block.unknowns) : [...unknowns.keys()]).map((unknown, i) => [unknown, i]),
    );
    const cell = PIXELS / Math.max(rows.length, columns.size, 1);
    pen.clearRect(0, 0, PIXELS, PIXELS);
    let start = 0;
    for (const { kind, equations: members } of sorted ? blocks : []) {
      pen.fillStyle = colour(`--${kind}`);
      pen.fillRect(start * cell, start * cell, members.length * cell, members.length * cell);
      start += members.length;
    }
    pen.fillStyle = colour("--text");
    const dot = Math.max(2, Math.min(0.7 * cell, 20));
    for (const [row, equation] of rows.entries()) {
      for (const column of equations[equation]?.unknowns.flatMap((unknown) => columns.get(unknown) ?? []) ?? [])
        pen.fillRect((column + 0.5) * cell - dot / 2, (row + 0.5) * cell - dot / 2, dot, dot);
    }
  }, [equations, unknowns, blocks, sorted, dark.value]);
  const caption = sorted ? "After matching and Tarjan's algorithm" : "Which equation holds which unknown";
  return (
    <figure>
      <canvas ref={canvas} width={PIXELS} height={PIXELS} role="img" aria-label={caption} />
      <figcaption class="muted">{caption}</figcaption>
    </figure>
  );
}

function Omitted({ count }: { readonly count: number }) {
  return count > MOST_LINES ? (
    <p class="muted">
      The first {MOST_LINES} are shown. <code>cellstep explain</code> prints them all.
    </p>
  ) : null;
}

function Listing({ structure: { equations, unknowns, blocks }, sorted }: Shown) {
  const line = (index: number) => (
    <li key={index} value={index + 1}>
      {clipped(equations[index]?.text ?? "")}
    </li>
  );
  const heading = ({ kind, unknowns: members, tears }: SortedBlock): string =>
    kind === "linear"
      ? `Linear block in ${countOf(members.length, "unknown")}, solved without iteration`
      : `Newton block in ${countOf(members.length, "unknown")}, iterating on ${tears.map((tear) => unknowns[tear]).join(", ")}`;
  let room = MOST_LINES;
  const shown = (indices: readonly number[]) => {
    const fitting = indices.slice(0, room);
    room -= fitting.length;
    return fitting.map(line);
  };
  return (
    <div class="listing">
      {sorted ? (
        blocks.map(
          (block) =>
            room > 0 && (
              <section key={block.equations[0]} class={block.kind}>
                {block.kind !== "assignment" && <h4>{heading(block)}</h4>}
                <ol>{shown(block.equations)}</ol>
              </section>
            ),
        )
      ) : (
        <ol>{shown([...equations.keys()])}</ol>
      )}
      <Omitted count={equations.length} />
    </div>
  );
}

function ScalarView({ structure }: { readonly structure: Structure }) {
  const [order, setOrder] = useState<(typeof ORDERS)[number]>(ORDERS[0]);
  const count = (kind: SortedBlock["kind"]): number => structure.blocks.filter((block) => block.kind === kind).length;
  return (
    <>
      <p class="row wrap">
        With the model substituted into every call, one step has {countOf(structure.equations.length, "equation")}:
        <span class="key assignment">{countOf(count("assignment"), "assignment")}</span>
        <span class="key linear">{countOf(count("linear"), "linear block")}</span>
        <span class="key nonlinear">{countOf(count("nonlinear"), "Newton block")}</span>
      </p>
      <div class="matrices">
        <Matrix structure={structure} sorted={false} />
        <Matrix structure={structure} sorted />
      </div>
      <Tabs label="Order of the equations" names={ORDERS} current={order} onChoose={setOrder} />
      <Listing structure={structure} sorted={order === ORDERS[0]} />
    </>
  );
}

function TitledListing({ title, blocks }: BlockList) {
  let count = 0;
  const sections = blocks.map(({ kind, heading, equations }) => {
    const first = count;
    count += equations.length;
    return (
      first < MOST_LINES && (
        <section key={first} class={kind}>
          {heading && <h4>{heading}</h4>}
          <ol start={first + 1}>
            {equations.slice(0, MOST_LINES - first).map((text, i) => (
              <li key={first + i}>{clipped(text)}</li>
            ))}
          </ol>
        </section>
      )
    );
  });
  return (
    <div class="listing">
      <p>{title}:</p>
      {sections}
      <Omitted count={count} />
    </div>
  );
}

export function Blocks() {
  const [view, setView] = useState<(typeof VIEWS)[number]>(VIEWS[0]);
  const task = useTask(QUEUES.analysis, "structure", { project: project.value });
  const structure = task.result.value?.value;
  const problems = task.stale.value && <Problems diagnostics={task.diagnostics.value} />;
  if (!structure) return problems || <p class="empty">Substituting the model into the scheme…</p>;
  const { runs, vector } = structure;
  return (
    <>
      <div class={`scroll padded stack blocks ${task.stale.value ? "stale" : ""}`}>
        <p class="runs">{runs.join(" ")}</p>
        <Tabs
          label="View of the step"
          names={vector ? VIEWS : [VIEWS[0]]}
          current={vector ? view : VIEWS[0]}
          onChoose={setView}
        />
        {vector && view === VIEWS[1] ? (
          vector.map((list) => <TitledListing key={list.title} {...list} />)
        ) : (
          <ScalarView structure={structure} />
        )}
      </div>
      {problems}
    </>
  );
}
