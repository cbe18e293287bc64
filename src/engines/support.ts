import { present } from "../diagnostics/error.js";
import { refuse } from "../runtime/ts/option-error.js";

/** Refuses `flag` unless the `chosen` entry of a registry `supports` it. Only then are the others loaded, to name those that do. */
export async function checkSupport<T>(
  flag: string,
  chooser: string,
  chosen: string,
  registry: Readonly<Record<string, () => Promise<T>>>,
  supports: (entry: T) => boolean | undefined,
): Promise<void> {
  if (supports(await present(registry[chosen])())) return;
  const others: string[] = [];
  for (const [name, load] of Object.entries(registry)) if (supports(await load())) others.push(name);
  refuse(
    `${flag} does not work on ${chosen}`,
    others.length > 0 ? `Use ${chooser} ${others.join(" or ")}.` : undefined,
  );
}
