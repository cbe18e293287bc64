import { SchemeChoice } from "../scheme/choice.js";
import { description, result } from "../state/results.js";
import { changeSettings, settings } from "../state/store.js";
import { NumberField } from "../ui/fields.js";
import { Section } from "../ui/section.js";

type Key = "end" | "sample" | "dt" | "rtol" | "atol" | "maxStep";

export function RunChoice() {
  const [chosen, plan, time] = [settings.value, result.value?.plan, description.value?.timeUnits];
  const field = (key: Key, label: string, placeholder: string | number, units?: string) => (
    <NumberField
      label={label}
      units={units}
      value={chosen[key]}
      placeholder={placeholder}
      onChange={(value) => changeSettings({ [key]: value })}
    />
  );
  return (
    <Section title="Run">
      <div class="fields">
        <div class="wide">
          <SchemeChoice />
        </div>
        {field("end", "End", plan?.end ?? "", time)}
        {field("dt", "Fixed step", plan?.dt ?? "adaptive", time)}
      </div>
      <details>
        <summary>Sampling and tolerances</summary>
        <div class="fields">
          {field("rtol", "Relative tolerance", "default")}
          {field("atol", "Absolute tolerance", "default")}
          {field("sample", "Sample", plan?.sample ?? "", time)}
          {(plan?.dt === undefined || chosen.maxStep !== null) && field("maxStep", "Longest step", "any", time)}
        </div>
      </details>
    </Section>
  );
}
