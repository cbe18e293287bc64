/** Labelled inputs. */
import { useId, useState } from "preact/hooks";
import { unitsText } from "../../authoring/vocabulary.js";

export interface NumberFieldProps {
  readonly label: string;
  readonly value: number | null;
  readonly units?: string | undefined;
  /** Shown when the field is empty. Without one, it may not be. */
  readonly placeholder?: string | number | undefined;
  readonly hideLabel?: boolean;
  onChange(value: number | null): void;
}

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Takes its value on Enter or on leaving, since the digits on the way to 0.001 are no values to run with. */
export function NumberField({ label, value, units, placeholder, hideLabel, onChange }: NumberFieldProps) {
  const [typed, setTyped] = useState<string | undefined>(undefined);
  const accepts = (text: string): boolean =>
    text === "" ? placeholder !== undefined : DECIMAL.test(text) && Number.isFinite(Number(text));
  const commit = (): void => {
    const text = typed?.trim();
    if (text === undefined || !accepts(text)) return;
    setTyped(undefined);
    onChange(text === "" ? null : Number(text));
  };
  const invalid = typed !== undefined && !accepts(typed.trim());
  return (
    <label class="field">
      <span class={hideLabel ? "unseen" : undefined}>
        {label}
        {unitsText(units) && <span class="muted"> {unitsText(units)}</span>}
      </span>
      <input
        type="text"
        autocomplete="off"
        aria-label={label}
        aria-invalid={invalid}
        title={invalid ? "Enter a number, such as 0.5 or 1e-6" : undefined}
        value={typed ?? value ?? ""}
        placeholder={placeholder?.toString()}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onBlur={commit}
        onKeyDown={(event) => event.key === "Enter" && commit()}
      />
    </label>
  );
}

export interface ChoiceProps<T extends string> {
  readonly label: string;
  readonly value: T;
  /** Values, each alone or with its text. */
  readonly options: readonly (T | readonly [T, string])[];
  readonly hideLabel?: boolean;
  onChange(value: T): void;
}

export function Choice<T extends string>({ label, value, options, hideLabel, onChange }: ChoiceProps<T>) {
  const pairs = options.map((option) => (typeof option === "string" ? ([option, option] as const) : option));
  if (!pairs.some(([choice]) => choice === value)) pairs.unshift([value, value]);
  return (
    <label class="field">
      <span class={hideLabel ? "unseen" : undefined}>{label}</span>
      <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
        {pairs.map(([choice, text]) => (
          <option key={choice} value={choice}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export interface PickerProps {
  readonly label: string;
  readonly names: readonly string[];
  onPick(name: string): void;
}

/** Searches a long list of names. Enter also takes what follows the dot, or the only name that matches. */
export function Picker({ label, names, onPick }: PickerProps) {
  const list = useId();
  const [typed, setTyped] = useState("");
  const take = (name: string | undefined): void => {
    if (name === undefined) return;
    setTyped("");
    onPick(name);
  };
  const guess = (text: string): string | undefined =>
    [
      names.filter((name) => name === text),
      names.filter((name) => name.endsWith(`.${text}`)),
      names.filter((name) => name.toLowerCase().includes(text.toLowerCase())),
    ].find((found) => found.length === 1)?.[0];
  return (
    <>
      <input
        type="text"
        class="picker"
        autocomplete="off"
        list={list}
        aria-label={label}
        placeholder={`${label}…`}
        value={typed}
        onInput={(event) => {
          const text = event.currentTarget.value;
          setTyped(text);
          // A choice from the list comes as a replacement. A typed name may be the start of a longer one.
          if ((event.inputType ?? "insertReplacementText") === "insertReplacementText")
            take(names.find((name) => name === text));
        }}
        onKeyDown={(event) => event.key === "Enter" && typed !== "" && take(guess(typed.trim()))}
      />
      <datalist id={list}>
        {names.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </>
  );
}
