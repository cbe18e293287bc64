import { Phase, Traces } from "../charts/charts.js";
import type { Result } from "../jobs/simulate.js";
import { saveFigures } from "../share/figures.js";
import { description, pins, result, simulating, zoom } from "../state/results.js";
import { Chip } from "../ui/chip.js";
import { Problems } from "../ui/problems.js";
import { Beats } from "./beats.js";
import { departuresOf } from "./departures.js";
import { PhaseChoice, TraceChoice } from "./plotted.js";
import { ProtocolChoice } from "./protocol.js";
import { RunChoice } from "./run.js";
import "./simulate.css";
import { Sliders, SweepChoice } from "./sliders.js";
import { Status } from "./status.js";

/** By what was chosen for it. */
function labelOf(run: Result): string {
  const { project, settings } = simulating.result.peek()?.request ?? {};
  const parts = [...departuresOf(run), project?.scheme, settings?.dt && `step ${settings.dt}`];
  const base = parts.filter(Boolean).join(", ") || "baseline";
  let label = base;
  for (let n = 2; pins.peek().some((pin) => pin.label === label); n++) label = `${base} (${n})`;
  return label;
}

function Toolbar() {
  const run = result.value;
  const pin = (): void => {
    if (run) pins.value = [...pins.value, { label: labelOf(run), result: run }];
  };
  const unpin = (label: string): void => {
    pins.value = pins.value.filter((other) => other.label !== label);
  };
  const showAll = (): void => {
    zoom.value = undefined;
  };
  return (
    <div class="bar">
      <button type="button" disabled={!run} title="Keep this run, to compare later ones with" onClick={pin}>
        Pin this run
      </button>
      {pins.value.map(({ label }) => (
        <Chip key={label} label={label} onRemove={() => unpin(label)} />
      ))}
      <span class="spacer" />
      <Status />
      <button
        type="button"
        disabled={!zoom.value}
        title="Drag on a chart to zoom, Shift-drag to pan, double-click to show all"
        onClick={showAll}
      >
        Show all
      </button>
      <button type="button" disabled={!run || simulating.stale.value} onClick={saveFigures}>
        Save figure
      </button>
    </div>
  );
}

export function SimulateView() {
  return (
    <main class="view simulate">
      <aside class="pane" aria-label="Settings">
        <div class="scroll settings">
          <RunChoice />
          {description.value && (
            <>
              <Sliders description={description.value} />
              <TraceChoice description={description.value} />
              <ProtocolChoice description={description.value} />
              <PhaseChoice description={description.value} />
              <SweepChoice description={description.value} />
            </>
          )}
        </div>
      </aside>
      <div class="column">
        <section class="pane grow" aria-label="Charts">
          <Toolbar />
          <div class="plots">
            <Traces />
            <Phase />
          </div>
          <Problems diagnostics={simulating.diagnostics.value} />
        </section>
        <Beats />
      </div>
    </main>
  );
}
