import type { Table } from "../../authoring/reports.js";
import { stemOf } from "../../authoring/vocabulary.js";
import type { CompareRequest } from "../jobs/lab.js";
import { movedIn, planOf } from "../jobs/options.js";
import { useSchemes } from "../scheme/choice.js";
import { compareCommand } from "../share/command.js";
import { CommandLine } from "../share/command-line.js";
import { describing, description } from "../state/results.js";
import { change, changeSettings, draft, opening, project, settings } from "../state/store.js";
import { Chip } from "../ui/chip.js";
import { NumberField, Picker } from "../ui/fields.js";
import { Picture } from "../ui/picture.js";
import { Problems } from "../ui/problems.js";
import { Progress } from "../ui/progress.js";
import { saveFile } from "../ui/save.js";
import { Section } from "../ui/section.js";
import { QUEUES } from "../work/queue.js";
import { Task } from "../work/task.js";
import "./compare.css";

/** It goes on while another view is shown. */
const comparing = new Task(QUEUES.comparison, "compare");
opening.subscribe(() => comparing.reset());

function currentRequest(): CompareRequest | undefined {
  const { schemes, target } = draft.value.comparison;
  if (!description.value || describing.state.value !== "done" || schemes.length === 0) return undefined;
  const plan = planOf(project.value, { ...settings.value, sweep: null }, description.value);
  const { relml, define, end } = plan;
  const options = { schemes, relml, define, set: movedIn(plan, description.value), end, target: target ?? undefined };
  return { project: project.value, options, command: compareCommand(project.value, options) };
}

function Figures({ caption, header, rows }: Table) {
  return (
    <table class="data numbers worded">
      <caption>{caption}</caption>
      <thead>
        <tr>
          {header.map((text) => (
            <th key={text}>{text}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={row.join()}>
            {row.map((text, i) => (
              <td key={header[i]}>{text}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Report({ request }: { readonly request: CompareRequest | undefined }) {
  const answer = comparing.result.value;
  if (!answer) {
    return (
      <p class="empty">
        {comparing.state.value === "working"
          ? "Running each scheme over a range of steps or tolerances…"
          : "Which scheme reaches a given error soonest on this model? Each is run over a range of steps or tolerances, and set against a reference that a second scheme confirms."}
      </p>
    );
  }
  const isCurrent =
    answer.request.project.files === request?.project.files && answer.request.command === request.command;
  return (
    <div class="scroll padded stack report">
      {!isCurrent && <p class="notice">The model or the settings have changed since this comparison.</p>}
      {answer.value.models.map(({ reference, summary, trials, pictures }) => (
        <>
          <div class="wide">
            <Figures {...summary} />
          </div>
          <p class="muted">{reference}</p>
          <div class="pictures">
            {pictures.map((picture) => (
              <Picture key={picture.name} {...picture} />
            ))}
          </div>
          <details class="wide">
            <summary>Every trial</summary>
            <Figures {...trials} />
          </details>
        </>
      ))}
    </div>
  );
}

export function CompareView() {
  const { comparison } = draft.value;
  const { schemes } = comparison;
  const { names } = useSchemes();
  const [request, answer] = [currentRequest(), comparing.result.value];
  const choose = (chosen: string[]): void => change({ comparison: { ...comparison, schemes: chosen } });
  const save = (ending: "html" | "csv") => (): void => {
    if (answer) saveFile(`${stemOf(answer.request.project.model)}-comparison.${ending}`, answer.value[ending]);
  };
  return (
    <main class="view simulate">
      <aside class="pane" aria-label="Settings">
        <div class="scroll settings">
          <Section title="Schemes">
            <div class="row wrap">
              {schemes.map((name) => (
                <Chip key={name} label={name} onRemove={() => choose(schemes.filter((other) => other !== name))} />
              ))}
            </div>
            <Picker
              label="Add a scheme"
              names={names.filter((name) => !schemes.includes(name))}
              onPick={(name) => choose([...schemes, name])}
            />
          </Section>
          <Section title="Experiment">
            <div class="fields">
              <NumberField
                label="End"
                units={description.value?.timeUnits}
                value={settings.value.end}
                placeholder={request?.options.end ?? ""}
                onChange={(end) => changeSettings({ end })}
              />
              <NumberField
                label="Target error"
                units="% RRMS"
                value={comparison.target}
                placeholder="none"
                onChange={(target) => change({ comparison: { ...comparison, target } })}
              />
            </div>
            <p class="muted">The parameters and the protocol are those under Simulate.</p>
            <button type="button" class="primary" disabled={!request} onClick={() => request && comparing.ask(request)}>
              Run the comparison
            </button>
          </Section>
          {request && (
            <Section title="On the command line">
              <CommandLine text={request.command} />
            </Section>
          )}
        </div>
      </aside>
      <section class="pane grow" aria-label="Comparison">
        <div class="bar">
          <h3>Work and precision</h3>
          <span class="spacer" />
          <Progress task={comparing} />
          {comparing.state.value === "cancelled" && <span class="muted">Cancelled</span>}
          <button type="button" disabled={!answer} onClick={save("html")}>
            Save report
          </button>
          <button type="button" disabled={!answer} onClick={save("csv")}>
            Save CSV
          </button>
        </div>
        <Report request={request} />
        <Problems diagnostics={describing.stale.value ? describing.diagnostics.value : comparing.diagnostics.value} />
      </section>
    </main>
  );
}
