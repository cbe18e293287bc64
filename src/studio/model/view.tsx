import { useMemo, useState } from "preact/hooks";
import { isCellmlText } from "../../authoring/vocabulary.js";
import type { Diagnostic } from "../../index.js";
import { Editor } from "../editor/editor.js";
import { languageOf } from "../editor/languages.js";
import { ownSchemes } from "../scheme/choice.js";
import { Preview } from "../simulate/preview.js";
import { describing } from "../state/results.js";
import { files, modelPath, removeFile, textOf, writeFiles } from "../state/store.js";
import { wanted } from "../state/view.js";
import { Choice } from "../ui/fields.js";
import { Problems } from "../ui/problems.js";
import { Tabs } from "../ui/tabs.js";
import { QUEUES } from "../work/queue.js";
import { isError, useTask } from "../work/task.js";
import { ConnectDialog, ImportDialog } from "./combine.js";
import { Equations } from "./equations.js";
import "./model.css";
import { OutlineTree } from "./outline.js";
import { Variables } from "./variables.js";

const SIDES = ["Equations", "Variables"] as const;

/** `check` judges the file, and loading it finds what no equation gives. Where both object to a line, one is enough. */
function merged(checked: readonly Diagnostic[], loaded: readonly Diagnostic[]): Diagnostic[] {
  const lineOf = ({ location }: Diagnostic): string => `${location?.file}:${location?.line}`;
  const isKnown = (found: Diagnostic): boolean =>
    checked.some((known) => lineOf(known) === lineOf(found) && (isError(known) || !isError(found)));
  return [...checked, ...loaded.filter((diagnostic) => !isKnown(diagnostic))];
}

export function ModelView() {
  const [chosen, setChosen] = useState("");
  const [line, setLine] = useState(1);
  const [side, setSide] = useState<(typeof SIDES)[number]>("Equations");
  const [dialog, setDialog] = useState<"import" | "connect" | undefined>(undefined);
  const model = modelPath.value;
  const paths = Object.keys(files.value).filter((file) => !ownSchemes.value.includes(file));
  const asked = wanted.value?.file;
  if (asked !== undefined && asked !== chosen && paths.includes(asked)) setChosen(asked);
  const path = paths.includes(chosen) ? chosen : model;
  const text = textOf(path) ?? "";
  const inspecting = useTask(QUEUES.editing, "inspect", { files: files.value, model, path });
  const answer = inspecting.result.value;
  const outline = answer?.request.path === path ? answer.value : undefined;
  const [checked, loaded] = [inspecting.diagnostics.value, describing.diagnostics.value];
  const diagnostics = useMemo(() => merged(checked, loaded), [checked, loaded]);
  const isText = isCellmlText({ file: model, text: textOf(model) ?? "" });
  const close = (): void => setDialog(undefined);

  return (
    <main class="view model">
      <nav class="pane" aria-label="Outline">
        <div class="bar">
          <h3>Outline</h3>
        </div>
        {outline && <OutlineTree outline={outline} file={path} line={line} />}
      </nav>
      <section class="pane grow" aria-label="Text">
        <div class="bar">
          {paths.length > 1 ? (
            <Choice label="File" hideLabel value={path} options={paths} onChange={setChosen} />
          ) : (
            <h3>{isText ? "CellML Text" : "Source"}</h3>
          )}
          {path !== model && (
            <button type="button" class="quiet" onClick={() => removeFile(path)}>
              Remove
            </button>
          )}
          <span class="spacer" />
          {isText && path === model && (
            <button type="button" onClick={() => setDialog("import")}>
              Import a model…
            </button>
          )}
          {isText && path === model && (
            <button type="button" onClick={() => setDialog("connect")}>
              Connect…
            </button>
          )}
        </div>
        <Editor
          path={path}
          text={text}
          label="Model text"
          language={languageOf(path, text)}
          diagnostics={diagnostics}
          onChange={(next) => writeFiles({ [path]: next })}
          onCursor={setLine}
        />
        <Problems diagnostics={diagnostics} />
      </section>
      <div class="column">
        <section class="pane grow" aria-label={side}>
          <div class="bar">
            <Tabs label="Beside the text" names={SIDES} current={side} onChoose={setSide} />
          </div>
          {side === "Variables" ? (
            <Variables />
          ) : (
            outline && <Equations outline={outline} file={path} line={line} stale={inspecting.stale.value} />
          )}
        </section>
        <Preview />
      </div>
      {dialog === "import" && <ImportDialog onClose={close} />}
      {dialog === "connect" && <ConnectDialog onClose={close} />}
    </main>
  );
}
