/** Draws an SVG figure as a PNG. It brings its own font, so the picture is the same on every machine. */
import { readFileSync } from "node:fs";
import regular from "@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf";
import bold from "@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import renderer from "@resvg/resvg-wasm/index_bg.wasm";

/** Gives a figure that fills a journal's column more than the 300 dots to an inch that print needs. */
const ZOOM = 3;
/** Bounds the memory that a figure with dozens of panels takes. */
const MOST_PIXELS = 60e6;

const bundled = (path: string): Uint8Array<ArrayBuffer> => readFileSync(new URL(path, import.meta.url));

await initWasm(bundled(renderer));
// Arimo has the widths of Helvetica and Arial, which the figures ask for.
const font = { fontBuffers: [regular, bold].map(bundled), defaultFontFamily: "Arimo", sansSerifFamily: "Arimo" };

export function pngOf(svg: string): Uint8Array {
  const [, width = 1, height = 1] = /viewBox="0 0 (\S+) (\S+)"/.exec(svg) ?? [];
  const zoom = Math.min(ZOOM, Math.sqrt(MOST_PIXELS / (Number(width) * Number(height))));
  const figure = new Resvg(svg, { font, fitTo: { mode: "zoom", value: zoom } });
  const image = figure.render();
  const bytes = image.asPng();
  image.free();
  figure.free();
  return bytes;
}
