import { expect } from "vitest";
import { renotate } from "../../src/authoring/notation.ts";
import { CALCIUM, FORCE, forceAt, projectOf } from "../authoring/models.js";
import { cellstep, parseCsv } from "../engines/support.js";
import { downloadFolders, eventually, studioTests } from "./session.js";

const test = studioTests();
const folderWith = downloadFolders();
const inXml = (text, name) => renotate(projectOf(text, name), "xml", () => {}).files;

/** The first chart's value under the cursor, over what `exact` gives for that time. */
async function ratioTo(studio, exact) {
  const { time, values } = await studio.reading(0.01);
  return values[0] / exact(time);
}

test("a file opens as text with its imports, and an edit changes the trace and can be undone", async (studio, page) => {
  const top = `def model top as
    def import using "calcium.txt" for comp cell using comp cell; unit ms using unit ms; enddef;
    def comp clock as var time: ms {pub: out}; enddef;
    def map between clock and cell for vars time and time; enddef;
  enddef;`;
  const { files } = renotate({ model: "top.txt", files: { "top.txt": top, "calcium.txt": CALCIUM } }, "xml", () => {});
  await studio.open(files, "top.txt");
  await studio.show("Model");
  await eventually(() => ratioTo(studio, (t) => 2 * Math.exp(-0.1 * t))).toBeCloseTo(1, 3);
  await studio.choose("File", "calcium.txt");
  await page.locator(".katex").first().waitFor();
  expect(await page.locator(".outline summary").allTextContents()).toEqual(["Units 3", "environment 1", "cell 3"]);
  await studio.replace("-k*Ca", "-k*Ca/2{dimensionless}");
  await eventually(() => ratioTo(studio, (t) => 2 * Math.exp(-0.05 * t))).toBeCloseTo(1, 3);
  await page.locator(".equation .mfrac").nth(1).waitFor();
  await page.keyboard.press("ControlOrMeta+z");
  await eventually(() => ratioTo(studio, (t) => 2 * Math.exp(-0.1 * t))).toBeCloseTo(1, 3);
});

test("an error is shown in its place, and goes when completion mends it", async (studio, page) => {
  await studio.open({ "calcium.txt": CALCIUM }, "calcium.txt");
  await studio.show("Model");
  await studio.replace("-k*Ca", "-k*Cb");
  await eventually(() => page.locator(".cm-lintRange-error").allTextContents()).toEqual(["Cb"]);
  expect(await page.locator(".problems .error").textContent()).toMatch(/Cb.*calcium.txt:15/);
  await studio.settled("failed");
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Control+Space");
  await page.getByRole("option", { name: /^Ca ?uM$/ }).click();
  await studio.settled();
  await eventually(() => page.locator(".cm-lintRange-error, .problems li").count()).toBe(0);
});

test("a role edits the relation, and a value the text", async (studio, page) => {
  await studio.open({ "calcium.txt": CALCIUM }, "calcium.txt");
  await studio.show("Model");
  await studio.show("Variables");
  await studio.enter("Value of cell.Ca", 3);
  await page.locator(".cm-line", { hasText: "var Ca: uM {init: 3}; // free" }).waitFor();
  await studio.choose("Role of cell.Ca", "constvar");
  await eventually(() => ratioTo(studio, () => 3)).toBe(1);
  await studio.choose("File", "calcium.relml");
  await page.locator(".cm-line", { hasText: 'name="Ca" type="constvar"' }).waitFor();
  page.on("dialog", (question) => question.accept());
  await studio.button("Remove").click();
  await eventually(() => ratioTo(studio, (t) => 3 * Math.exp(-0.1 * t))).toBeCloseTo(1, 3);

  await studio.replace("-k*Ca", "1{uM}*k");
  await eventually(() => ratioTo(studio, (t) => 3 + 0.1 * t)).toBeCloseTo(1, 3);
  await studio.choose("Role of cell.Ca", "arithvar");
  await page.locator(".notice", { hasText: "cell.Ca" }).waitFor();
  await eventually(() => page.getByLabel("Role of cell.Ca").inputValue()).toBe("diffvar");
  await studio.settled();
});

test("an import that is missed joins the draft, and the editor keeps the focus when all is deleted", async (studio, page) => {
  const top = 'def model top as def import using "parts/c.cellml" for comp c using comp c; enddef; enddef;';
  const part = inXml("def model m as def comp c as var n: metre {init: 7}; enddef; enddef;", "c.txt");
  await studio.open({ "top.txt": top }, "top.txt");
  await studio.settled("failed");
  await studio.open(part, "top.txt");
  await studio.settled();
  await studio.button("Download…").click();
  const cwd = folderWith(await studio.saved("Model as CellML Text"));
  expect(parseCsv(cellstep(["run", "top.txt", "--end", "1", "--record", "n"], { cwd }).stdout).rows[0]).toEqual([0, 7]);
  await studio.button("Close").click();
  await studio.show("Model");
  await studio.choose("File", "parts/c.cellml");
  await page.locator(".cm-line", { hasText: "<?xml" }).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.press("Delete");
  await studio.settled("failed");
  await page.keyboard.press("ControlOrMeta+z");
  await studio.settled();
});

test("a new implicit scheme shows its order as it is typed, and its Newton block", async (studio, page) => {
  const facts = () => page.locator(".facts dd").allTextContents();
  await studio.open("fitzhugh-nagumo", "fitzhugh-nagumo.txt");
  await studio.show("Scheme");
  await studio.button("New…").click();
  await page.getByRole("button", { name: "my-implicit.tecml" }).click();
  await eventually(facts).toEqual(["1", "L-stable", "implicit", "fixed"]);
  const region = await page.locator(".picture img").getAttribute("src");
  await studio.replace('value="1"', 'value="1/2"');
  await eventually(facts).toEqual(["2", "A-stable", "implicit", "fixed"]);
  expect(await page.locator(".picture img").getAttribute("src")).not.toBe(region);
  await studio.show("Equations and blocks");
  expect(await page.locator(".nonlinear h4").textContent()).toMatch(/^Newton block in 4 unknowns, iterating on xo\[/);
  expect(await page.locator(".runs").textContent()).toContain("solves the blocks of the vector view");
  await studio.show("Vector view");
  expect(await page.locator(".nonlinear h4").textContent()).toMatch(/^Newton's method for xo: \d+ unknowns$/);
  await studio.settled();
});

test("typing in a bundled scheme makes a copy", async (studio, page) => {
  await studio.show("Scheme");
  await studio.choose("Scheme", "trapezoid");
  await page.locator(".cm-line", { hasText: "Crank" }).waitFor();
  await studio.replace('order="2"', "");
  await studio.replace("Crank", "Crank and ");
  await eventually(() => page.locator(".bar select").inputValue()).toBe("my-trapezoid.tecml");
  await page.locator(".analysis pre", { hasText: "Crank and -Nicolson" }).waitFor();
});

test("Campos's example: import, connect, change an equation, add a variable, simulate and save", async (studio, page) => {
  await studio.open(inXml(CALCIUM, "calcium.txt"), "calcium.txt");
  await studio.show("Model");
  await studio.button("Import a model…").click();
  await studio.give(inXml(FORCE, "force.txt"));
  await page.locator(".outline summary", { hasText: "bridges" }).waitFor();
  await studio.button("Connect…").click();
  await studio.enter("Take the value of", "cell.Ca");
  await studio.enter("And give it to", "bridges.F");
  await studio.button("Connect").click();
  await page.locator("dialog .error", { hasText: "cannot be connected" }).waitFor();
  await studio.enter("And give it to", "Cai");
  await studio.button("Connect").click();
  await page.locator("dialog").waitFor({ state: "detached" });
  await studio.replace("ode(F, t) = ", "var gain: dimensionless {init: 3};\node(F, t) = gain*");

  await studio.show("Simulate");
  await studio.button("Remove cell.Ca").click();
  await eventually(() => ratioTo(studio, (t) => 3 * forceAt(t))).toBeCloseTo(1, 3);
  await studio.button("Download…").click();
  const cwd = folderWith(await studio.saved("Model as CellML"));
  expect(JSON.parse(cellstep(["check", "calcium.cellml", "--json"], { cwd }).stdout)).toMatchObject([
    { valid: true, diagnostics: [] },
  ]);
  const { rows } = parseCsv(cellstep(["run", "calcium.cellml", "--end", "10", "--record", "F"], { cwd }).stdout);
  expect(rows.at(-1)[1]).toBeCloseTo(3 * forceAt(10), 4);
});

test("markup in a model stays text in every view", async (studio, page) => {
  const markup = "<img src=x onerror=console.error(1)><b>";
  const text = CALCIUM.replace(/\b(Ca|uM|cell|calcium)\b/g, (name) => `"${markup}${name}"`).replace("free", markup);
  await studio.open({ [`${markup}.txt`]: text }, markup);
  await page.locator(".chart figcaption", { hasText: markup }).waitFor();
  const look = async (tab, selector) => {
    await studio.show(tab);
    await page.locator(selector, { hasText: "onerror" }).first().waitFor({ state: "attached" });
    expect(await page.locator('img[src="x"], b').count()).toBe(0);
  };
  await look("Model", ".katex-html");
  await look("Variables", ".variables td");
  await studio.show("Scheme");
  await look("Equations and blocks", ".listing li");
  await look("Simulate", ".chip");
  expect(String((await studio.saved("Save figure")).bytes)).not.toContain("<img");
});
