/** Parameters and initial values that vary: by hand, or from cell to cell. */
import type { Description } from "../../authoring/describe.js";
import { unitsText } from "../../authoring/vocabulary.js";
import { rounded, scaled, sliderFor, slidersOf } from "../jobs/options.js";
import type { RunSettings, Slider } from "../state/draft.js";
import { description as described, variables } from "../state/results.js";
import { changeSettings, settings } from "../state/store.js";
import { Choice, NumberField, Picker } from "../ui/fields.js";
import { distinctName } from "../ui/name.js";
import { Section } from "../ui/section.js";
import type { Described } from "./plotted.js";

const NOTCHES = 200;

const settable = ({ variables: all }: Description): string[] =>
  all.flatMap(({ name, number }) => (number === undefined ? [] : name));
const numberOf = (name: string): number | undefined => variables.value.get(name)?.number;

/** Why a slider has no effect. */
function faultOf(name: string): string | undefined {
  if (numberOf(name) === undefined) return "has no number now";
  if (described.value?.defined.includes(name)) return "is set by the protocol";
  return name === settings.value.sweep?.name ? "is swept" : undefined;
}

function SliderRow({
  slider,
  label,
  onChange,
}: {
  readonly slider: Slider;
  readonly label: string;
  onChange(next: Slider | undefined): void;
}) {
  const { name, low, high } = slider;
  const modelValue = numberOf(name);
  const value = slider.value ?? modelValue ?? 0;
  const fault = faultOf(name);
  // A typed value that lies beyond the ends gets ends of its own.
  const set = (next: number | null): void =>
    onChange({ ...(next !== null && (next < low || next > high) ? sliderFor(name, next) : slider), value: next });
  const slide = (notch: number): void =>
    onChange({ ...slider, value: rounded(low + (high - low) * (notch / NOTCHES), 4) });
  return (
    <div class={fault ? "slider stale" : "slider"}>
      <span title={name}>
        {label} <span class="muted">{fault ?? unitsText(variables.value.get(name)?.units)}</span>
      </span>
      <span class="row">
        {slider.value !== null && (
          <button
            type="button"
            class="quiet"
            aria-label={`Reset ${name}`}
            title="Back to the model's value"
            onClick={() => set(null)}
          >
            ↺
          </button>
        )}
        <button
          type="button"
          class="quiet"
          aria-label={`Remove the slider of ${name}`}
          onClick={() => onChange(undefined)}
        >
          ×
        </button>
      </span>
      <input
        type="range"
        aria-label={`Slide ${name}`}
        aria-valuetext={String(value)}
        disabled={fault !== undefined}
        min={0}
        max={NOTCHES}
        value={Math.round((NOTCHES * (value - low)) / (high - low))}
        onInput={({ currentTarget }) => slide(currentTarget.valueAsNumber)}
      />
      <NumberField label={name} hideLabel value={slider.value} placeholder={modelValue ?? ""} onChange={set} />
    </div>
  );
}

export function Sliders({ description }: Described) {
  const sliders = slidersOf(settings.value, description);
  const replace = (old: Slider, next: Slider | undefined): void =>
    changeSettings({ sliders: sliders.flatMap((other) => (other === old ? (next ?? []) : other)) });
  return (
    <Section title="Parameters">
      {sliders.map((slider) => (
        <SliderRow
          key={slider.name}
          slider={slider}
          label={distinctName(
            slider.name,
            sliders.map(({ name }) => name),
          )}
          onChange={(next) => replace(slider, next)}
        />
      ))}
      <Picker
        label="Add a slider"
        names={settable(description).filter((name) => sliders.every((slider) => slider.name !== name))}
        onPick={(name) => changeSettings({ sliders: [...sliders, sliderFor(name, numberOf(name) ?? 0)] })}
      />
    </Section>
  );
}

function sweepOver(name: string): RunSettings["sweep"] {
  const value = numberOf(name) ?? 0;
  const times = (factor: number): number => rounded(scaled(value, factor), 4);
  return { name, from: times(0.5), to: value === 0 ? 1 : times(1.5), count: 9 };
}

export function SweepChoice({ description }: Described) {
  const { sweep } = settings.value;
  const names = settable(description);
  const first = slidersOf(settings.value, description).find(({ name }) => names.includes(name))?.name ?? names[0];
  if (first === undefined && !sweep) return null;
  const field = (key: "from" | "to" | "count", label: string) =>
    sweep && (
      <NumberField
        label={label}
        value={sweep[key]}
        onChange={(value) => changeSettings({ sweep: { ...sweep, [key]: value } })}
      />
    );
  return (
    <Section title="Sweep" onToggle={(on) => changeSettings({ sweep: on ? sweepOver(first ?? "") : null })}>
      {sweep && (
        <div class="fields three">
          <div class="wide">
            <Choice
              label="Swept variable"
              value={sweep.name}
              options={names}
              onChange={(name) => changeSettings({ sweep: sweepOver(name) })}
            />
          </div>
          {field("from", "From")}
          {field("to", "To")}
          {field("count", "Cells")}
        </div>
      )}
    </Section>
  );
}
