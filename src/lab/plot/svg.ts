/** SVG elements and text, as strings. */
export type Attributes = Readonly<Record<string, string | number>>;

export const FONT_SIZE = 12;

/** Control characters and lone surrogates cannot be written in XML at all, so they are replaced. */
export function escaped(content: string): string {
  return content
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function pixels(value: number): string {
  return String(Math.round(value * 10) / 10);
}

/** `children` is markup. */
export function element(name: string, attributes: Attributes, children?: string): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? pixels(value) : escaped(value)}"`,
  );
  return `<${name}${pairs.join("")}${children === undefined ? "/>" : `>${children}</${name}>`}`;
}

export function text(content: string, x: number, y: number, attributes: Attributes = {}): string {
  return element("text", { x, y, ...attributes }, escaped(content));
}

/** In ems of Helvetica, and on the wide side, since the font is the viewer's. */
function widthOf(character: string): number {
  if (/[ .,:/()|fijlrtI·⁻⁰¹²³⁴-⁹]/.test(character)) return 0.36;
  if (/[mwMW%@…\u2e80-\u{10ffff}]/u.test(character)) return 1;
  return /\p{Lu}/u.test(character) ? 0.76 : 0.58;
}

export function textWidth(content: string): number {
  return FONT_SIZE * [...content].reduce((sum, character) => sum + widthOf(character), 0);
}

/** Cuts the middle out of a text that is too wide, since both ends of `component.variable` matter. */
export function shortened(content: string, width: number): string {
  if (textWidth(content) <= width) return content;
  const characters = [...content];
  const cut = (half: number) => `${characters.slice(0, half).join("")}…${characters.slice(-half).join("")}`;
  let half = 1;
  while (textWidth(cut(half + 1)) <= width) half++;
  return cut(half);
}

/** Breaks a text into lines at its spaces. */
export function wrapped(content: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of content.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(shortened(word, width));
  }
  return lines;
}
