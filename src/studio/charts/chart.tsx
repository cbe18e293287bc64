import { effect } from "@preact/signals";
import { useLayoutEffect, useRef } from "preact/hooks";
import { unitsText } from "../../authoring/vocabulary.js";
import { zoom } from "../state/results.js";
import { dark } from "../state/view.js";
import "./chart.css";
import type { Line, Panel } from "./lines.js";
import { attachPointer, cursor, onKey, zoomTo } from "./navigation.js";
import { brief, Plot } from "./plot.js";
import { indexAt, thinnedCurve, thinnedTrace } from "./thinning.js";

export interface ChartProps {
  readonly panel: Panel;
  /** Of the run, for a chart against time. */
  readonly end?: number;
}

function nearest({ x }: Line, time: number): number {
  const after = Math.min(x.length - 1, indexAt(x, time));
  return after > 0 && time - (x[after - 1] as number) < (x[after] as number) - time ? after - 1 : after;
}

function Legend({ panel: { key, x, y, lines }, end }: ChartProps) {
  const time = end === undefined ? undefined : cursor.value;
  const labelled = lines.filter(({ label }) => label !== undefined).sort((a, b) => Number(a.dashed) - Number(b.dashed));
  const at = (line: Line | undefined, axis: "x" | "y"): string => {
    const value =
      line && time !== undefined && time <= 1.001 * (line.x.at(-1) ?? 0) ? line[axis][nearest(line, time)] : undefined;
    return value === undefined ? "" : brief(value, axis === "x" ? 9 : 5);
  };
  return (
    <figcaption>
      <strong title={key}>
        {y.name} <span class="muted">{unitsText(y.units)}</span>
      </strong>
      {labelled.map((line) => (
        <span key={line.label} class="entry">
          <i class={line.dashed ? "dashed" : undefined} style={{ borderColor: line.colour }} />
          {labelled.length > 1 && <span class="muted">{line.label}</span>}
          <output>{at(line, "y")}</output>
        </span>
      ))}
      <span class="spacer" />
      <span class="muted">
        {end === undefined ? `against ${x.name}` : "time"} <output>{at(labelled[0], "x")}</output> {unitsText(x.units)}
      </span>
    </figcaption>
  );
}

export function Chart(props: ChartProps) {
  const { panel, end } = props;
  const frame = useRef<HTMLDivElement>(null);
  const redraw = useRef(() => {});
  const latest = useRef(props);
  latest.current = props;
  const styles = panel.lines.map(({ colour, dashed }) => `${colour}${dashed}`).join();

  useLayoutEffect(() => {
    const parent = frame.current as HTMLElement;
    const endOf = (): number => latest.current.end || 1;
    const isTrace = latest.current.end !== undefined;
    const plot = new Plot(
      parent,
      latest.current.panel.lines,
      isTrace ? (from, to) => zoomTo(from, to, endOf()) : undefined,
    );
    redraw.current = () => {
      const { lines } = latest.current.panel;
      const [range, pixels] = [zoom.peek() ?? ([0, endOf()] as const), Math.max(100, parent.clientWidth)];
      if (isTrace)
        plot.draw(
          lines.map((line) => thinnedTrace(line, range, pixels)),
          range,
        );
      else plot.draw(lines.map((line) => thinnedCurve(line, pixels)));
    };
    const sizes = new ResizeObserver(() => {
      const [width, height] = [parent.clientWidth, parent.clientHeight];
      if (width === plot.view.width && height === plot.view.height) return;
      plot.view.setSize({ width, height });
      redraw.current();
    });
    sizes.observe(parent);
    let shown = zoom.peek();
    const stops = isTrace
      ? [
          effect(() => {
            if (zoom.value !== shown) redraw.current();
            shown = zoom.value;
          }),
          effect(() => {
            const time = cursor.value;
            // Under the pointer, uPlot moves it.
            if (!parent.matches(":hover")) plot.showCursor(time);
          }),
        ]
      : [];
    if (isTrace) attachPointer(plot, endOf);
    return () => {
      for (const stop of stops) stop();
      sizes.disconnect();
      plot.view.destroy();
    };
  }, [styles, dark.value]);
  useLayoutEffect(() => redraw.current(), [panel, end, styles, dark.value]);

  const keys = end === undefined ? {} : { tabIndex: 0, onKeyDown: (event: KeyboardEvent) => onKey(event, end) };
  return (
    <figure class="chart" aria-label={`${panel.y.name} against ${end === undefined ? panel.x.name : "time"}`} {...keys}>
      <Legend {...props} />
      <div class="frame" ref={frame} />
    </figure>
  );
}
