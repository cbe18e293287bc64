/** The opencl target on a real driver, and the cuda target on the emulation. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { compile, run } from "../../dist/index.js";
import { DEVICE_ENGINES, EMULATED_NVCC } from "../support/devices.js";
import { lastRows, workshop } from "../support/kernels.js";
import { cellstep, execute, parseCsv, testWith } from "./support.js";

const { folder, write, modelOf } = workshop();
vi.stubEnv("CELLSTEP_CACHE", join(folder, "cache"));
vi.stubEnv("POCL_CACHE_DIR", join(folder, "pocl"));
vi.stubEnv("NVCC", EMULATED_NVCC);

/** Keywords, built-ins and macros of OpenCL and CUDA, as a chain of variables that each equal the state. */
const NAMES = "read_only uniform double2 threadIdx warpSize MAXFLOAT BIG_ENDIAN AT fma namespace".split(" ");
const square = modelOf(
  `t x=1 rate=1 ${NAMES.join(" ")}`,
  ...NAMES.map((name, i) => `${name} = (${NAMES[i - 1] ?? "x"} + x)/2`),
  `der(x) = -rate*x*${NAMES.at(-1)}`,
);
const RATES = Array.from({ length: 150 }, (_, cell) => 1 + ((cell * 37) % 150));
const tableOf = (rates) => write("csv", `rate\n${rates.join("\n")}\n`);

const programs = {};
function build(target, name = target, ...variables) {
  const output = join(folder, name);
  const compiled = cellstep(["compile", square, "--scheme", "bogacki-shampine", "--target", target, "-o", output]);
  expect(compiled.stderr).toBe("");
  const made = execute("make", ["-j2", "CFLAGS=-O0", ...variables], { cwd: output });
  expect(made).toMatchObject({ status: 0, stderr: "" });
  return join(output, "simulate");
}
function simulate(target, flags, env) {
  programs[target] ??= build(target);
  return execute(programs[target], flags, { env });
}
const POPULATION = ["--end", "1", "--sample", "0.002", "--cells", tableOf(RATES)];

describe.each(DEVICE_ENGINES)("%s", (engine) => {
  test("a population follows the closed form, in the same bytes whatever the batch", () => {
    const stats = join(folder, `${engine}.json`);
    const lanes = () => JSON.parse(readFileSync(stats, "utf8")).lanes;
    const whole = simulate(engine, [...POPULATION, "--stats", stats]);
    expect(JSON.parse(readFileSync(stats, "utf8")).engine).toBe(engine);
    const { rows } = parseCsv(whole.stdout);
    expect(rows.map(([cell]) => cell)).toEqual(RATES.flatMap((_, cell) => Array(501).fill(cell)));
    expect(rows.filter(([cell, t, x]) => !(Math.abs(x * (1 + RATES[cell] * t) - 1) < 1e-4))).toEqual([]);

    const uncapped = lanes();
    const { stderr } = simulate(engine, POPULATION, { CELLSTEP_DEVICE_MEMORY: "1" });
    const [, least] = /^error: the model needs at least (\d+) bytes/.exec(stderr);
    const batched = simulate(engine, [...POPULATION, "--stats", stats], { CELLSTEP_DEVICE_MEMORY: least });
    expect(lanes()).toBeLessThan(uncapped);
    expect(batched.stdout === whole.stdout).toBe(true);
  });

  test.each([
    ["rodas5p", undefined],
    ["bdf", undefined],
    ["rush-larsen", 0.03],
  ])("cells that take turns at one scratch give the same bytes, with %s", async (scheme, dt) => {
    const cells = { g_Na: Array.from({ length: 70 }, (_, i) => 60 + i) };
    const options = { engine, scheme, dt, cells, end: 12.5, sample: 0.1, from: 9, biomarkers: true, onWarning() {} };
    const outcome = async (memory) => {
      vi.stubEnv("CELLSTEP_DEVICE_MEMORY", memory);
      const simulation = await run("hodgkin-huxley", options);
      return [await simulation.collect(), simulation.beats, simulation.stats.lanes];
    };
    const least = await outcome("1").catch(({ message }) => Number(/at least (\d+) bytes/.exec(message)[1]));
    // This holds the scratch of one tile, and the cells of several.
    const [traces, beats, lanes] = await outcome(`${1.9 * least}`);
    expect(lanes).toBeGreaterThan(engine === "cuda" ? 32 : 1);
    expect([traces, beats]).toEqual((await outcome("")).slice(0, 2));
  });

  test("the output ends at the first cell that fails", () => {
    const { status, stdout, stderr } = simulate(engine, ["--end", "1", "--cells", tableOf([1, -2, 1, -50])]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^error: .*time 0\.(49|50).* in cell 1/);
    expect(parseCsv(stdout).rows.at(-1)[0]).toBe(1);
  });

  test("a device is chosen by number or by a part of its name", () => {
    const { stderr } = simulate(engine, ["--end", "1", "--device", "abacus"]);
    const [, name] = /^error: no device matches "abacus"\n {2}= The devices are 0: (.{5})/.exec(stderr);
    for (const device of ["0", name.slice(1).toUpperCase()])
      expect(simulate(engine, ["--end", "1", "--device", device]).status).toBe(0);
    expect(simulate(engine, ["--help"]).stdout).toContain("--device");
    expect(simulate(engine, ["--end", "1"], { CELLSTEP_DEVICE_MEMORY: "lots" }).stderr).toContain("number of bytes");
  });

  test("a missing device says what to install", () => {
    const empty = join(folder, "vendors");
    mkdirSync(empty, { recursive: true });
    const { status, stderr } = simulate(engine, ["--end", "1"], { OCL_ICD_VENDORS: empty, CUDA_VISIBLE_DEVICES: "" });
    expect(status).toBe(1);
    expect(stderr).toMatch(/^error: \w+ finds no .*\n {2}= .*apt install/);
  });

  test("the engine reads tables larger than constant memory, and heeds --device", async () => {
    const cells = { "membrane.V": [-50, -40, -65] };
    const options = { scheme: "rush-larsen", dt: 0.01, end: 2, tables: true, cells };
    const expected = (await lastRows("hodgkin-huxley", options)).flat();
    const actual = (await lastRows("hodgkin-huxley", { ...options, engine })).flat();
    expect(actual).toEqual(expected.map((value) => expect.closeTo(value, 9)));
    await expect(lastRows("hodgkin-huxley", { ...options, engine, device: "63" })).rejects.toThrow("no device matches");
  });
});

test("under fixed explicit steps, a cell keeps twice its states and little more, whatever its parameters", async () => {
  const files = await compile("luo-rudy-1991", { target: "cuda", scheme: "rk4" });
  const [, kept, scratch] = /cs_cell_size = (\d+), cs_scratch_size = (\d+)/.exec(files["kernel.cu"]).map(Number);
  // A rise that has yet to prove a beat has 8 figures, and its stimulus 3.
  expect(kept).toBeLessThanOrEqual(2 * 8 + 60 + 8 + 3);
  expect(scratch).toBeGreaterThan(kept);
});

describe.runIf(DEVICE_ENGINES.includes("opencl"))("OpenCL", () => {
  test("a GPU's tiles give the same bytes as a CPU's", () => {
    const tiled = execute(build("opencl", "tiled", "CFLAGS=-DCPU_TILE=8"), POPULATION);
    expect(tiled.stdout === simulate("opencl", POPULATION).stdout).toBe(true);
  });

  test("a device without double precision is refused", () => {
    const mock = write(
      "c",
      `#define _GNU_SOURCE
      #include <dlfcn.h>
      #include <CL/cl.h>
      cl_int clGetDeviceInfo(cl_device_id id, cl_device_info what, size_t size, void *answer, size_t *length) {
        if (what == CL_DEVICE_DOUBLE_FP_CONFIG) return *(cl_device_fp_config *)answer = 0;
        return ((typeof(&clGetDeviceInfo))dlsym(RTLD_NEXT, "clGetDeviceInfo"))(id, what, size, answer, length);
      }`,
    );
    const program = build("opencl", "single", `LDFLAGS=../${mock.split("/").at(-1)} -DCL_TARGET_OPENCL_VERSION=120`);
    expect(execute(program, ["--end", "1"]).stderr).toMatch(/^error: .* has no double precision/);
  });
});

test.runIf(DEVICE_ENGINES.includes("cuda"))("warps that share a step give what one thread gives", async () => {
  // The cells need different numbers of Newton iterations, so they reach the barriers by different paths.
  const cells = { "membrane.V": Array.from({ length: 35 }, (_, cell) => -80 + 3 * cell) };
  const options = { engine: "cuda", scheme: "backward-euler", dt: 0.1, end: 0.5, cells };
  const whole = (await lastRows("hodgkin-huxley", options)).flat();
  const split = (await lastRows("hodgkin-huxley", { ...options, split: 2 })).flat();
  expect(whole.length).toBe(140);
  expect(split).toEqual(whole.map((value) => expect.closeTo(value, 9)));
});

describe.runIf(DEVICE_ENGINES.includes("cuda"))("CUDA", () => {
  const script = fileURLToPath(new URL("../../src/runtime/c/cuda/arch.sh", import.meta.url));

  test.each([
    ["no GPU", "0", 0, "-arch=sm_70"],
    ["a GPU that nvcc knows", "86", 70, "-arch=sm_86"],
    ["GPUs that are newer than nvcc", "89,120", 0, "-arch=sm_87"],
    ["GPUs of two kinds", "80,61,80", 0, "-arch=sm_61 -gencode=arch=compute_80,code=sm_80"],
    ["a GPU that is too old beside another", "80,61", 70, "-arch=sm_80"],
    ["only one that is too old", "61", 70, "-arch=sm_70"],
  ])("the architecture for %s", (_, EMULATED_GPUS, least, flags) => {
    const { stdout } = execute("sh", [script, least, EMULATED_NVCC], { cwd: folder, env: { EMULATED_GPUS } });
    expect(stdout).toBe(`${flags}\n`);
  });

  test("a split step is neither built for a GPU below 7.0, nor run on one", () => {
    const flags = [square, "--scheme", "euler", "--dt", "1", "--split", "2"];
    const { stderr } = cellstep(["run", ...flags, "--end", "1", "--engine", "cuda"], { env: { EMULATED_GPUS: "61" } });
    expect(stderr).toMatch(/^error: --split needs compute capability 7.0, and Emulated GPU has 6.1/);
    const cwd = join(folder, "old");
    cellstep(["compile", ...flags, "--target", "cuda", "-o", cwd]);
    expect(execute("make", ["kernel.o", "ARCH="], { cwd }).stderr).toContain("--split needs compute capability 7.0");
    expect(execute("make", ["kernel.o"], { cwd, env: { EMULATED_GPUS: "61" } }).status).toBe(0);
  });

  test("tiles that lie further apart than the largest pitch give the same bytes", () => {
    const { stdout, stderr } = simulate("cuda", POPULATION, { EMULATED_PITCH: "4096" });
    expect([stderr, stdout === simulate("cuda", POPULATION).stdout]).toEqual(["", true]);
  });

  test("the first launch takes one step, and a budget that took too long is cut to fit at once", () => {
    const cwd = join(folder, "watched");
    cellstep(["compile", square, "--scheme", "euler", "--target", "cuda", "-o", cwd]);
    // By this clock a step takes no time until the budget is 64, and from then on 10 ms.
    const mock = `#include <stdio.h>
      #include "device.h"
      #include "program.h"
      static double now, budget, slow;
      double __wrap_seconds_now(void) { return now; }
      void __real_device_advance(size_t, size_t);
      void __wrap_device_advance(size_t first, size_t tiles) {
        double lanes[32];
        device_read((Rectangle){CELLS, 0, 1, sizeof lanes, FIELD_BUDGET * sizeof lanes, sizeof lanes, lanes, sizeof lanes});
        if ((budget = lanes[0]) >= 64) slow = 0.01;
        now += slow * budget;
        if (budget > 0) fprintf(stderr, "%g ", budget);
        __real_device_advance(first, tiles);
      }`;
    writeFileSync(join(cwd, "mock.c"), mock);
    const made = execute("make", ["CFLAGS=-O0", "LDFLAGS=mock.c -Wl,--wrap=seconds_now,--wrap=device_advance"], {
      cwd,
    });
    expect(made).toMatchObject({ status: 0, stderr: "" });
    const { stderr } = execute("./simulate", ["--end", "1", "--sample", "1", "--dt", "0.005"], { cwd });
    expect(stderr).toMatch(/^1 2 4 8 16 32 64 [56] /);
  });

  test("a launch that the driver ends is explained", () => {
    expect(simulate("cuda", ["--end", "1"], { EMULATED_TIMEOUT: "1" }).stderr).toMatch(/timed out.*\n.*display/);
  });
});

testWith("nvcc", "make")("nvcc builds a split kernel without warnings, and reports its registers", () => {
  const output = join(folder, "real");
  cellstep(["compile", "hodgkin-huxley", "--scheme", "euler", "--split", "2", "--target", "cuda", "-o", output]);
  expect(readFileSync(join(output, "kernel.cu"), "utf8")).toContain("cs_round(w, 0)");
  const { status, stdout, stderr } = execute("make", ["-j2", "NVCC=nvcc", "CFLAGS=-O0"], { cwd: output });
  expect(status).toBe(0);
  expect(Number(/-arch=sm_(\d+)/.exec(stdout)[1])).toBeGreaterThanOrEqual(70);
  expect(stdout + stderr).toMatch(/Used \d+ registers/);
  expect(stderr).not.toMatch(/warning/i);
});

test.each([
  ["--engine cuda", { NVCC: "no-such-nvcc" }, /needs nvcc.*\n.*Install the CUDA Toolkit/],
  ["--engine opencl", { CC: "no-such-cc" }, /opencl engine needs a C compiler/],
  ["--engine cuda --split 33", {}, /--split must be at most 32 on cuda/],
  ["--engine opencl --split 2", {}, /--split does not work on opencl/],
  ["--device 0", {}, /--device does not work on wasm\n.*Use --engine cuda or opencl/],
])("%s is refused with %j", (flags, env, message) => {
  const { stderr } = cellstep(["run", square, "--end", "1", "--scheme", "euler", "--dt", "1", ...flags.split(" ")], {
    env,
  });
  expect(stderr).toMatch(message);
});
