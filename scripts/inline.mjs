/** Turns an import that ends in `?raw`, `?module`, `?script` or `?folder` into data, for esbuild and for vitest. */
import { readdir, readFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { noticesPlugin } from "./notices.mjs";

const INLINED = /\?(raw|module|script|folder)$/;

export const BUNDLING = {
  absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
  bundle: true,
  platform: "node",
  target: "node20",
  format: "esm",
  write: false,
  plugins: [
    noticesPlugin,
    {
      name: "inline",
      setup({ onResolve, onLoad }) {
        onResolve({ filter: INLINED }, ({ path, resolveDir }) => ({
          path: resolve(resolveDir, path.replace(INLINED, "")),
          suffix: INLINED.exec(path)[0],
        }));
        onLoad({ filter: /./ }, async ({ path, suffix }) =>
          suffix ? { contents: await moduleOf(path + suffix) } : undefined,
        );
      },
    },
  ],
};

async function dataOf(id) {
  const [path, kind] = id.split(INLINED);
  if (kind === "raw") return readFile(path, "utf8");
  if (kind === "folder") {
    const names = (await readdir(path)).filter((name) => !name.startsWith(".")).sort();
    return Object.fromEntries(
      await Promise.all(names.map(async (name) => [name, await readFile(join(path, name), "utf8")])),
    );
  }
  const style = kind === "script" ? { format: "cjs", minify: true } : {};
  const { outputFiles } = await build({ ...BUNDLING, ...style, entryPoints: [path] });
  return outputFiles[0].text;
}

const moduleOf = async (id) => `export default ${JSON.stringify(await dataOf(id))};`;

export const vitePlugin = {
  name: "inline",
  enforce: "pre",
  // Vite resolves only files.
  resolveId: (id, importer) => (id.endsWith("?folder") ? resolve(dirname(importer), id) : undefined),
  load: async (id) => (INLINED.test(id) ? moduleOf(id) : undefined),
};
