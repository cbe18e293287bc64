import { useState } from "preact/hooks";
import type { DescribedVariable } from "../../authoring/describe.js";
import { isCellmlText, stemOf, unitsText } from "../../authoring/vocabulary.js";
import { describing, description } from "../state/results.js";
import { freePath, project, textOf } from "../state/store.js";
import { goTo } from "../state/view.js";
import { Choice, NumberField } from "../ui/fields.js";
import { Name } from "../ui/name.js";
import { perform } from "../work/task.js";
import { applyEdit } from "./editing.js";

const MOST_ROWS = 300;

const ROLES = {
  timevar: "timevar: time",
  diffvar: "diffvar: state",
  arithvar: "arithvar: computed",
  constvar: "constvar: fixed",
};

async function assign(name: string, role: DescribedVariable["role"]): Promise<boolean> {
  const before = project.peek();
  const relation = before.relation ?? freePath(`${stemOf(before.model)}.relml`);
  const { value } = await perform("assign", { project: before, relation, assignment: { name, role } });
  return applyEdit(before, value, { relation });
}

function Value({ variable: { name, spot, number, value } }: { readonly variable: DescribedVariable }) {
  if (number === undefined || !spot || !isCellmlText({ file: spot.file, text: textOf(spot.file) ?? "" }))
    return <>{value}</>;
  const set = async (next: number | null): Promise<void> => {
    const before = project.peek();
    applyEdit(before, (await perform("setValue", { project: before, name, value: next ?? number })).value);
  };
  return <NumberField label={`Value of ${name}`} hideLabel value={number} onChange={set} />;
}

export function Variables() {
  const [filter, setFilter] = useState("");
  // Drawing the table again puts back a role that was refused.
  const [, redraw] = useState({});
  const found = (description.value?.variables ?? []).filter(({ name }) =>
    name.toLowerCase().includes(filter.toLowerCase()),
  );
  return (
    <div class={`scroll variables ${describing.stale.value ? "stale" : ""}`}>
      <table class="data">
        <thead>
          <tr>
            <th>
              <input
                type="search"
                aria-label="Find a variable"
                placeholder="Find a variable…"
                value={filter}
                onInput={(event) => setFilter(event.currentTarget.value)}
              />
            </th>
            <th>Role</th>
            <th>Value</th>
            <th>Units</th>
          </tr>
        </thead>
        <tbody>
          {found.slice(0, MOST_ROWS).map((variable) => {
            const { name, spot, role, roles, units } = variable;
            return (
              <tr key={name}>
                <td title={name}>
                  {spot ? (
                    <button type="button" class="link" onClick={() => goTo(spot)}>
                      <Name name={name} />
                    </button>
                  ) : (
                    <Name name={name} />
                  )}
                </td>
                <td>
                  {roles.length > 1 ? (
                    <Choice
                      label={`Role of ${name}`}
                      hideLabel
                      value={role}
                      options={roles.map((choice) => [choice, ROLES[choice]] as const)}
                      onChange={async (next) => (await assign(name, next)) || redraw({})}
                    />
                  ) : (
                    ROLES[role]
                  )}
                </td>
                <td>
                  <Value variable={variable} />
                </td>
                <td class="muted" title={units}>
                  {unitsText(units)}
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {found.length > MOST_ROWS && <p class="empty">and {found.length - MOST_ROWS} more: search to find them</p>}
    </div>
  );
}
