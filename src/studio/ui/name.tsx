/** A full name is often too long for its place, and its end matters most. */
export const shortName = (name: string): string => name.slice(name.lastIndexOf(".") + 1) || name;

/** The short name, unless another among `names` has it too. */
export const distinctName = (name: string, names: readonly string[]): string =>
  names.some((other) => other !== name && shortName(other) === shortName(name)) ? name : shortName(name);

export function Name({ name }: { readonly name: string }) {
  const short = shortName(name);
  return (
    <>
      {short} <span class="muted">{name.slice(0, -short.length - 1)}</span>
    </>
  );
}
