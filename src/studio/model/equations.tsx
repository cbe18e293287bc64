import katex from "katex";
import "katex/dist/katex.min.css";
import { useLayoutEffect, useRef } from "preact/hooks";
import { goTo } from "../state/view.js";
import { componentAt, type OutlineProps } from "./outline.js";

/** Typesetting holds up the page, and generated models have equations of any length. */
const LONGEST = 5000;

const typeset = (element: HTMLElement, tex: string): void =>
  katex.render(`\\displaystyle ${tex.length > LONGEST ? "\\text{(too long to typeset)}" : tex}`, element, {
    throwOnError: false,
    strict: false,
  });

/** It is typeset when it comes into sight. */
function Equation({ tex, isCurrent, onClick }: { readonly tex: string; readonly isCurrent: boolean; onClick(): void }) {
  const place = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => {
    const element = place.current as HTMLElement;
    const watcher = new IntersectionObserver((seen) => {
      if (!seen.some(({ isIntersecting }) => isIntersecting)) return;
      watcher.disconnect();
      typeset(element, tex);
    });
    watcher.observe(element);
    return () => watcher.disconnect();
  }, [tex]);
  useLayoutEffect(() => {
    if (isCurrent) place.current?.scrollIntoView({ block: "nearest" });
  }, [isCurrent]);
  return (
    <button
      type="button"
      ref={place}
      class={isCurrent ? "equation current" : "equation"}
      tabIndex={-1}
      onClick={onClick}
    />
  );
}

/** Those of the component that the cursor is in. */
export function Equations({ outline, file, line, stale }: OutlineProps & { readonly stale: boolean }) {
  const component = componentAt(outline, line);
  if (!component?.equations.length) return <p class="empty">{component?.name ?? "This file"} has no equations.</p>;
  const current = component.equations.findLast((equation) => equation.line <= line);
  return (
    <div key={component.name} class={`scroll equations ${stale ? "stale" : ""}`}>
      <h4>{component.name}</h4>
      {[...component.equations.entries()].map(([key, equation]) => (
        <Equation
          key={key}
          tex={equation.tex}
          isCurrent={equation === current}
          onClick={() => goTo({ file, line: equation.line, column: 1 })}
        />
      ))}
    </div>
  );
}
