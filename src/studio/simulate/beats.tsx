import { unitsText } from "../../authoring/vocabulary.js";
import { sweepOf } from "../charts/lines.js";
import { brief } from "../charts/plot.js";
import type { Result } from "../jobs/simulate.js";
import { description, freshness, pins, result, variables } from "../state/results.js";
import { changeSettings, settings } from "../state/store.js";
import { NumberField } from "../ui/fields.js";
import { shortName } from "../ui/name.js";

const MOST_ROWS = 500;

function rowsOf(run: Result, label: string): string[][] {
  const [swept, values] = sweepOf(run) ?? [];
  return run.beats
    .slice(0, MOST_ROWS)
    .map(({ cell, beat, time, rest, peak, upstroke, apd50, apd90, cycleLength }) => [
      [label, swept && `${shortName(swept)} = ${values?.[cell]}`, `beat ${beat}`].filter(Boolean).join(", "),
      ...[time, rest, peak, upstroke, apd50, apd90, cycleLength].map((value) =>
        Number.isNaN(value) ? "–" : brief(value, 5),
      ),
    ]);
}

function remarkOf({ plan, beats }: Result): string {
  const voltage = plan.biomarkers?.voltage;
  if (voltage === undefined) return "Give a threshold to measure beats.";
  if (beats.length === 0) return `${voltage} does not rise through the threshold.`;
  return `of ${voltage}${beats.length > MOST_ROWS ? `: the first ${MOST_ROWS} of ${beats.length} beats` : ""}`;
}

export function Beats() {
  const run = result.value;
  // Without a run, a threshold that may be its fault can still be cleared.
  if ((!run && settings.value.threshold === null) || settings.value.protocol.kind === "clamp") return null;
  const v = unitsText(variables.value.get(run?.plan.biomarkers?.voltage ?? "")?.units);
  const t = unitsText(run?.time.units);
  const header = Object.entries({
    Activation: t,
    Rest: v,
    Peak: v,
    Upstroke: v && t && `${v}/${t}`,
    APD50: t,
    APD90: t,
    Cycle: t,
  });
  const rows = [
    ...(run ? rowsOf(run, "") : []),
    // A pinned run's beats may be those of another variable.
    ...pins.value.flatMap(({ label, result: pinned }) =>
      pinned.plan.biomarkers?.voltage === run?.plan.biomarkers?.voltage ? rowsOf(pinned, `pinned ${label}`) : [],
    ),
  ];
  return (
    <section class="pane beats" aria-label="Biomarkers">
      <div class="bar">
        <h3>Biomarkers</h3>
        <span class="muted">{run && remarkOf(run)}</span>
        <span class="spacer" />
        <NumberField
          label="Threshold"
          units={v}
          value={settings.value.threshold}
          placeholder={description.value?.excitable ? "default" : "none"}
          onChange={(threshold) => changeSettings({ threshold })}
        />
      </div>
      {rows.length > 0 && (
        <div class={`scroll ${freshness.value}`}>
          <table class="data numbers">
            <thead>
              <tr>
                <th>Beat</th>
                {header.map(([name, units]) => (
                  <th key={name}>
                    {name} <span class="muted">{units}</span>
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {[...rows.entries()].map(([key, row]) => (
                <tr key={key}>
                  {row.map((text, i) => (
                    <td key={header[i - 1]?.[0] ?? ""}>{text}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </section>
  );
}
