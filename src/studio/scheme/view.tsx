import { useState } from "preact/hooks";
import catalogue from "../../../examples/catalogue.json" with { type: "json" };
import templates from "../../../examples/schemes?folder";
import { Editor } from "../editor/editor.js";
import { SCHEME_LANGUAGE } from "../editor/languages.js";
import { Cards } from "../open/sources.js";
import { Preview } from "../simulate/preview.js";
import { files, freePath, removeFile, schemeName, textOf, writeFiles } from "../state/store.js";
import { Dialog } from "../ui/dialog.js";
import { Problems } from "../ui/problems.js";
import { Tabs } from "../ui/tabs.js";
import { QUEUES } from "../work/queue.js";
import { useTask } from "../work/task.js";
import { Analysis } from "./analysis.js";
import { Blocks } from "./blocks.js";
import { SchemeChoice, useSchemes } from "./choice.js";
import "./scheme.css";

const SIDES = ["Order and stability", "Equations and blocks"] as const;

function NewScheme({ onClose }: { onClose(): void }) {
  const start = (name: string): void => {
    const scheme = freePath(name);
    writeFiles({ [scheme]: templates[name] ?? "" }, { scheme });
    onClose();
  };
  return (
    <Dialog title="New scheme" onClose={onClose}>
      <Cards title="Start from" cards={Object.entries(catalogue.schemes)} onChoose={start} />
      <p class="muted">Or pick a scheme from the library and type in it. Your changes go into a copy.</p>
    </Dialog>
  );
}

export function SchemeView() {
  const [side, setSide] = useState<(typeof SIDES)[number]>(SIDES[0]);
  const [isNew, setNew] = useState(false);
  const { current: name = "" } = useSchemes();
  const edited = textOf(name);
  const shelved = useTask(QUEUES.editing, "bundledScheme", { name }, name !== "" && edited === undefined, 0).result
    .value;
  const text = edited ?? (shelved?.request.name === name ? shelved.value : undefined);
  // A bundled scheme is shown under the path that its copy will have, so that the editor stays as it is at the first key.
  const path = edited === undefined ? freePath(`my-${name}.tecml`) : name;
  const analysing = useTask(QUEUES.analysis, "analyse", { files: files.value, scheme: schemeName.value });
  return (
    <main class="view scheme">
      <div class="column">
        <section class="pane grow" aria-label="Text">
          <div class="bar">
            <SchemeChoice hideLabel />
            <button type="button" onClick={() => setNew(true)}>
              New…
            </button>
            {edited === undefined ? (
              <span class="muted hint">From the library. Type to make a copy of your own.</span>
            ) : (
              <button type="button" class="quiet" onClick={() => removeFile(name)}>
                Remove
              </button>
            )}
          </div>
          {text === undefined ? (
            <div class="editor" />
          ) : (
            <Editor
              path={path}
              text={text}
              label="Scheme text"
              language={SCHEME_LANGUAGE}
              diagnostics={analysing.diagnostics.value}
              onChange={(next) => writeFiles({ [path]: next }, { scheme: path })}
            />
          )}
          <Problems diagnostics={analysing.diagnostics.value} />
        </section>
        <Preview />
      </div>
      <section class="pane grow" aria-label={side}>
        <div class="bar">
          <Tabs label="Beside the text" names={SIDES} current={side} onChoose={setSide} />
        </div>
        {side === SIDES[0] ? <Analysis task={analysing} /> : <Blocks />}
      </section>
      {isNew && <NewScheme onClose={() => setNew(false)} />}
    </main>
  );
}
