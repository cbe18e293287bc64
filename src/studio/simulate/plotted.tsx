/** Which variables are drawn. */
import type { Description } from "../../authoring/describe.js";
import { namesOf, tracesOf } from "../jobs/options.js";
import { variables } from "../state/results.js";
import { changeSettings, settings } from "../state/store.js";
import { Chip } from "../ui/chip.js";
import { Choice, Picker } from "../ui/fields.js";
import { Section } from "../ui/section.js";

export interface Described {
  readonly description: Description;
}

export function TraceChoice({ description }: Described) {
  const traces = tracesOf(settings.value, description);
  const set = (names: string[]): void => changeSettings({ traces: names.length > 0 ? names : null });
  return (
    <Section title="Traces">
      <div class="row wrap">
        {traces.map((name) => (
          <Chip
            key={name}
            label={name}
            fault={variables.value.has(name) ? undefined : "The model has no such variable now"}
            onRemove={() => set(traces.filter((other) => other !== name))}
          />
        ))}
      </div>
      <Picker
        label="Add a trace"
        names={namesOf(description).filter((name) => !traces.includes(name))}
        onPick={(name) => set([...traces, name])}
      />
    </Section>
  );
}

export function PhaseChoice({ description }: Described) {
  const { phase } = settings.value;
  const names = namesOf(description);
  const [x = "", y = x] = new Set([
    ...tracesOf(settings.value, description).filter((name) => names.includes(name)),
    ...names,
  ]);
  return (
    <Section title="Phase plot" onToggle={(on) => changeSettings({ phase: on ? { x, y } : null })}>
      {phase && (
        <div class="fields">
          <Choice
            label="Across"
            value={phase.x}
            options={names}
            onChange={(name) => changeSettings({ phase: { ...phase, x: name } })}
          />
          <Choice
            label="Up"
            value={phase.y}
            options={names}
            onChange={(name) => changeSettings({ phase: { ...phase, y: name } })}
          />
        </div>
      )}
    </Section>
  );
}
