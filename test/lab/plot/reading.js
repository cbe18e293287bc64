/** Reads a figure as a person would. */
export const matches = (svg, pattern) => [...svg.matchAll(pattern)].map((match) => match.slice(1));
export const panelsIn = (svg) => svg.split('stroke="#888"').slice(1);
export const textsIn = (svg) => matches(svg, /<text[^>]*>(.*?)</g).flat();
export const coloursIn = (svg) => matches(svg, /"hidden"><path[^>]*stroke="(.*?)"/g).flat();

export function numberOf(label) {
  const plain = label.replace("×10", "e").replace(/[−⁻]/g, "-");
  return Number(plain.normalize("NFKC"));
}

/** From pixels to values, by the tick labels of a figure with one panel and linear axes. */
function scalesOf(svg) {
  const scale = (labels, offset) => {
    const ticks = labels.map(([at, label]) => [at - offset, numberOf(label)]).filter(([, n]) => !Number.isNaN(n));
    const [[p0, v0], [p1, v1]] = [ticks[0], ticks.at(-1)];
    return (pixel) => v0 + ((pixel - p0) / (p1 - p0)) * (v1 - v0);
  };
  const [panel] = panelsIn(svg);
  return [
    scale(matches(panel, /<text x="([\d.]+)"[^>]*"middle">(.*?)</g), 0),
    scale(matches(panel, /y="([\d.]+)"[^>]*"end">(.*?)</g), 4),
  ];
}

/** The unbroken stretches of all lines. */
export function readBack(svg) {
  const [across, up] = scalesOf(svg);
  return matches(svg, /<svg x="(.*?)" y="(.*?)".*?d="M(.*?)"/g).flatMap(([left, top, path]) =>
    path.split("M").map((line) => matches(line, /(\S+),(\S+)/g).map(([x, y]) => [across(+left + +x), up(+top + +y)])),
  );
}

/** The centres of the round markers. */
export function markersIn(svg) {
  const [across, up] = scalesOf(svg);
  return matches(panelsIn(svg)[0], /M([\d.]+),([\d.]+)a([\d.]+)/g).map(([x, y, r]) => [across(+x + +r), up(+y)]);
}
