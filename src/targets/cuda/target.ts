import files from "../../runtime/c/cuda?folder";
import { deviceFolder } from "../gpu/host.js";
import { deviceTraits } from "../gpu/print.js";
import type { Target } from "../target.js";
import { leastArch, NVCC_FLAGS, printCuda } from "./print.js";

export const target: Target = {
  traits: deviceTraits,
  splits: true,
  folder: (kernel, defaults) =>
    deviceFolder(kernel.manifest, defaults, {
      name: "cuda",
      needs: "make, gcc and the CUDA Toolkit, and an NVIDIA GPU of compute capability 7.0 or later",
      kernel: "kernel.cu",
      kernelFlags: NVCC_FLAGS,
      settings: [`LEAST_ARCH = ${leastArch(kernel)}`],
      files: { ...files, "kernel.cu": printCuda(kernel) },
    }),
};
