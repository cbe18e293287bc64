import type { Description } from "../../authoring/describe.js";
import { definitionsOf, endOf, namesOf } from "../jobs/options.js";
import type { Protocol } from "../state/draft.js";
import { variables } from "../state/results.js";
import { changeSettings, opening, settings } from "../state/store.js";
import { Choice, NumberField } from "../ui/fields.js";
import { Section } from "../ui/section.js";
import type { Described } from "./plotted.js";

const KINDS = [
  ["model", "As in the model"],
  ["pacing", "Pacing"],
  ["clamp", "Clamp step"],
  ["custom", "Definitions"],
] as const;

/** What was entered for each kind comes back with it, while the draft is open. */
const entered = new Map<Protocol["kind"], Protocol>();
opening.subscribe(() => entered.clear());

/** Its times are fractions of the run, so that they suit any units. */
function firstProtocol(kind: Protocol["kind"], description: Description): Protocol {
  const part = (fraction: number): number => Number((fraction * endOf(settings.value, description)).toPrecision(2));
  const numberNamed = (pattern: RegExp) =>
    description.variables.find(({ name, number }) => number && pattern.test(name))?.number;
  const [any = ""] = namesOf(description);
  switch (kind) {
    case "model":
      return { kind };
    case "pacing":
      return {
        kind,
        variable: description.stimulus ?? any,
        amplitude: numberNamed(/stim.*amp/i) ?? 1,
        start: part(0.02),
        duration: numberNamed(/stim.*dur/i) ?? part(0.002),
        period: part(0.8),
      };
    case "clamp": {
      const variable = description.voltage ?? any;
      return {
        kind,
        variable,
        holding: variables.value.get(variable)?.number ?? 0,
        level: 0,
        start: part(0.1),
        duration: part(0.5),
      };
    }
    case "custom":
      return { kind, definitions: definitionsOf(settings.value.protocol).join("\n") };
  }
}

export function ProtocolChoice({ description }: Described) {
  const { protocol } = settings.value;
  const set = (next: Protocol): void => changeSettings({ protocol: next });
  const switchTo = (kind: Protocol["kind"]): void => {
    if (definitionsOf(protocol).length > 0) entered.set(protocol.kind, protocol);
    else entered.delete(protocol.kind);
    set(entered.get(kind) ?? firstProtocol(kind, description));
  };
  const field = (key: string, label: string, value: number, units: string | undefined) => (
    <NumberField label={label} units={units} value={value} onChange={(next) => set({ ...protocol, [key]: next })} />
  );
  const [units, time] = [
    "variable" in protocol ? variables.value.get(protocol.variable)?.units : "",
    description.timeUnits,
  ];
  return (
    <Section title="Protocol">
      <Choice label="Kind of protocol" hideLabel value={protocol.kind} options={KINDS} onChange={switchTo} />
      {"variable" in protocol && (
        <div class="fields">
          <div class="wide">
            <Choice
              label={protocol.kind === "pacing" ? "Stimulus" : "Clamped variable"}
              value={protocol.variable}
              options={namesOf(description)}
              onChange={(variable) => set({ ...protocol, variable })}
            />
          </div>
          {protocol.kind === "pacing"
            ? field("amplitude", "Amplitude", protocol.amplitude, units)
            : field("holding", "Holding", protocol.holding, units)}
          {protocol.kind === "pacing"
            ? field("period", "Period", protocol.period, time)
            : field("level", "Step to", protocol.level, units)}
          {field("start", "Start", protocol.start, time)}
          {field("duration", "Duration", protocol.duration, time)}
        </div>
      )}
      {protocol.kind === "custom" && (
        <>
          <textarea
            aria-label="Definitions"
            rows={3}
            spellcheck={false}
            placeholder="i_stim = 20*pulse(5, 0.5, 25)"
            defaultValue={protocol.definitions}
            onBlur={({ currentTarget: { value } }) =>
              value === protocol.definitions || set({ ...protocol, definitions: value })
            }
          />
          <p class="muted">
            One to a line, as for <code>--define</code>. They take effect when you leave the field.
          </p>
        </>
      )}
    </Section>
  );
}
