import files from "../../runtime/c/opencl?folder";
import { deviceFolder } from "../gpu/host.js";
import { deviceTraits } from "../gpu/print.js";
import type { Target } from "../target.js";
import { printOpenCl } from "./print.js";

export const target: Target = {
  traits: deviceTraits,
  folder: (kernel, defaults) =>
    deviceFolder(kernel.manifest, defaults, {
      name: "opencl",
      needs: "make, gcc or clang, OpenCL's headers and loader, and a device with double precision",
      kernel: "kernel.cl",
      kernelFlags: [],
      files: { ...files, ...printOpenCl(kernel) },
    }),
};
