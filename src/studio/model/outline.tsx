import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Entry, Outline, OutlinedComponent } from "../../authoring/outline.js";
import { goTo } from "../state/view.js";

export interface OutlineProps {
  readonly outline: Outline;
  readonly file: string;
  /** Of the editor's cursor. */
  readonly line: number;
}

/** The one that the cursor is in or has last passed, or else the first with an equation. */
export function componentAt({ components }: Outline, line: number): OutlinedComponent | undefined {
  return (
    components.findLast((component) => component.line <= line) ??
    components.find(({ equations }) => equations.length > 0)
  );
}

function Leaves({ entries, file }: { readonly entries: readonly Entry[]; readonly file: string }) {
  return (
    <ul>
      {entries.map(({ name, detail, line }) => (
        <li key={`${name} ${line}`}>
          <button type="button" title={`${name}: ${detail}`} onClick={() => goTo({ file, line, column: 1 })}>
            {name} <span class="muted">{detail}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}

interface BranchProps {
  readonly name: string;
  readonly detail: string | number;
  readonly isCurrent?: boolean;
  readonly children: ComponentChildren;
  onOpen?(): void;
}

/** Its children are only made while it is open. */
function Branch({ name, detail, isCurrent = false, children, onOpen }: BranchProps) {
  const [isOpen, setOpen] = useState(false);
  const toggle = (open: boolean): void => {
    setOpen(open);
    if (open) onOpen?.();
  };
  return (
    <details class={isCurrent ? "current" : undefined} onToggle={({ currentTarget }) => toggle(currentTarget.open)}>
      <summary title={name}>
        {name} <span class="muted">{detail}</span>
      </summary>
      {isOpen && children}
    </details>
  );
}

export function OutlineTree({ outline, file, line }: OutlineProps) {
  const current = componentAt(outline, line);
  return (
    <div class="scroll outline">
      {outline.units.length > 0 && (
        <Branch name="Units" detail={outline.units.length}>
          <Leaves entries={outline.units} file={file} />
        </Branch>
      )}
      {outline.components.map((component) => (
        <Branch
          key={component.name}
          name={component.name}
          detail={component.detail || component.variables.length}
          isCurrent={component === current}
          onOpen={() => goTo({ file, line: component.line, column: 1 })}
        >
          <Leaves entries={component.variables} file={file} />
        </Branch>
      ))}
    </div>
  );
}
