// The public API of cellstep, generated from its sources by `npm run api`.

declare const COMPARISON_FORMAT: {
	readonly format: "cellstep-comparison";
	readonly version: 1;
};
declare const CONVERSIONS: readonly [
	"text",
	"cellml",
	"cellml-1",
	"cellml-2",
	"relml"
];
declare const COUNTERS: readonly [
	"steps",
	"rejections",
	"evaluations",
	"jacobians",
	"newtonIterations",
	"events"
];
declare const MEASURES: readonly [
	"rrms",
	"max",
	"mrms",
	"apd90"
];
declare const ROLES: readonly [
	"timevar",
	"diffvar",
	"arithvar",
	"constvar"
];
declare const STATE_FORMAT: {
	readonly format: "cellstep-state";
	readonly version: 1;
};
declare const TARGET_NAMES: readonly ("js" | "wasm" | "c" | "java" | "cuda" | "opencl")[];
/** Bad input or a failed simulation. Its message is the formatted diagnostics. */
export declare class CellstepError extends Error {
	readonly diagnostics: readonly Diagnostic[];
	readonly name = "CellstepError";
	constructor(diagnostics: readonly Diagnostic[]);
}
/** A scheme's order, cost and stability, from its equations. `input` is a TecML file or a bundled scheme's name. */
export declare function analyseScheme(input: string, options?: FileOptions): Promise<SchemeAnalysis>;
/** Judges a model, a scheme or a relation by its specification. A bad or missing file gives a verdict, not an error. */
export declare function check(input: string, options?: Pick<FileOptions, "files">): Promise<Verdict>;
/** The error and the cost of each scheme on each model, over a sweep of steps or tolerances. */
export declare function compare(inputs: CompareInput | readonly CompareInput[], options: CompareOptions): Promise<Comparison>;
/** The files of a program that needs nothing of cellstep. They are also written to `output`, if that is given. */
export declare function compile(input: string, options: CompileOptions): Promise<FileContents>;
/** A model as CellML Text or CellML, or its inferred RelML. It is also written to `output`, if that is given. */
export declare function convert(input: string, options: ConvertOptions): Promise<string>;
/** The roles, the equations and the blocks that they are solved in. */
export declare function explain(input: string, options?: ModelOptions): Promise<Explanation>;
/** The least stimulus that captures each cell: the last of the pacing, or the only one. */
export declare function findThreshold(input: string, options?: ThresholdOptions): Promise<Threshold[]>;
/** The names of the bundled schemes. */
export declare function listSchemes(): Promise<string[]>;
/** The stability regions of schemes, as one SVG document. */
export declare function plotStability(inputs: string | readonly string[], options?: FileOptions): Promise<string>;
/** Builds a simulator, which runs as its rows are read. `input` is a model, a RelML file or a bundled model's name. */
export declare function run(input: string, options: RunOptions): Promise<Simulation>;
/** Cells that wait at their start, to be advanced, looked at and changed by turns. */
export declare function startCells(input: string, options?: StartOptions): Promise<LiveCells>;
/** The Jacobian's eigenvalues along a trajectory, the states behind them, and a scheme's largest stable step. */
export declare function stiffness(input: string, options: StiffnessOptions): Promise<Stiffness>;
/** In the units of the model's time and of the voltage. A figure that the run did not show is NaN. */
export interface Beat {
	readonly cell: number;
	/** The cell's entries in the columns of labels of its table, if that has any. */
	readonly labels?: Readonly<Record<string, string>>;
	/** The cell's values of what is swept. */
	readonly swept?: Readonly<Record<string, number>>;
	/** Counted from 1 in each cell. */
	readonly beat: number;
	/** Of the activation. */
	readonly time: number;
	readonly rest: number;
	readonly peak: number;
	readonly upstroke: number;
	readonly apd50: number;
	readonly apd90: number;
	readonly cycleLength: number;
	/** With `measure`, by name. */
	readonly measures?: Readonly<Record<string, number>>;
}
/** How one cell went. */
export interface CellSummary extends Pick<Beat, "cell" | "labels"> {
	/** What differs between the cells. */
	readonly parameters: Readonly<Record<string, number>>;
	readonly status: "ok" | "no capture" | "no repolarisation" | "alternans" | "no steady state" | "failed";
	/** Why, in words. */
	readonly detail: string;
	/** With `keep`: whether the cell meets it. */
	readonly kept?: boolean;
}
export interface CompareOptions extends ComparedModel, FileOptions {
	/** Bundled schemes' names, or TecML files. */
	readonly schemes: readonly string[];
	/** Gives fixed steps to the schemes that have an error estimate too. */
	readonly fixed?: boolean | undefined;
	readonly tables?: boolean | "both" | undefined;
	/** The error to meet, in `measure`. */
	readonly target?: number | undefined;
	/** Default: `rrms`, in per cent. */
	readonly measure?: Measure | undefined;
	/** The schemes that compute the reference and confirm it. */
	readonly reference?: readonly string[] | undefined;
	/** The seconds that one simulation may take. Default: 2. */
	readonly timeLimit?: number | undefined;
	/** The most timings of each setting. Default: 5. */
	readonly repeats?: number | undefined;
	/** Default: `wasm`. */
	readonly engine?: Exclude<EngineName, "auto"> | undefined;
	/** On `opencl` and `cuda`: a device's number, or a part of its name. */
	readonly device?: string | undefined;
	readonly onProgress?: ((fraction: number) => void) | undefined;
}
export interface Comparison extends ComparisonData {
	/** `command` is a command line for the HTML report to show. */
	print(format: "text" | "json" | "csv" | "html", options?: {
		readonly command?: string | undefined;
	}): string;
}
export interface CompileOptions extends ModelOptions {
	readonly target: TargetName;
	/** The folder to write. Default: none. */
	readonly output?: string | undefined;
	/** The program's step, when its caller gives none. */
	readonly dt?: number | undefined;
	/** Interpolate functions of the voltage from a table. Only the states and the names in `set` can then be set. */
	readonly tables?: boolean | undefined;
	/** What the program measures beats in. Default: found by its units and its part in the model. */
	readonly voltage?: string | undefined;
	/** For embedding: the prefix of the C functions, or the Java package. Default: `cellstep`. */
	readonly name?: string | undefined;
}
export interface ConvertOptions extends FileOptions {
	/** The scheme that a relation names. */
	readonly scheme?: string | undefined;
	/** The file to write. Default: none. */
	readonly output?: string | undefined;
	/** Default: by the ending of `output`. */
	readonly to?: Conversion | undefined;
}
/** An error or a warning, as plain data. */
export interface Diagnostic {
	readonly severity: "error" | "warning";
	readonly message: string;
	readonly location?: Location;
	/** What is wrong at the location. */
	readonly cause?: string;
	/** It ends with a full stop or a question mark. */
	readonly remedy?: string;
	/** From `check`: the specification, and the number of the rule in it. */
	readonly rule?: string;
}
export interface Explanation {
	readonly model: string;
	/** Left out when the model is shown alone. */
	readonly scheme?: string;
	readonly variables: readonly ExplainedVariable[];
	/** In the order of their terms. Left out when the model has none. */
	readonly annotations?: readonly ExplainedAnnotation[];
	/** What `blocks` and `split` show: the model alone, or a step with the model substituted into every call. */
	readonly view: "model" | "scalar";
	/** In order of evaluation. */
	readonly blocks: readonly ExplainedBlock[];
	readonly split?: ExplainedSplit;
	/** With a scheme: the view that each kind of run solves. */
	readonly runs?: readonly ExplainedRun[];
	/** Left out unless one of `runs` solves it. */
	readonly vector?: VectorView;
}
export interface FileOptions {
	/** Files that are held in memory. They are looked for before those on the disk. */
	readonly files?: FileContents | undefined;
	/** Default: `process.emitWarning`, or in a browser `console.warn`. */
	readonly onWarning?: ((warning: Diagnostic) => void) | undefined;
}
/** Cells that wait at a time. Calls take effect in the order in which they are made, and one that fails changes nothing. */
export interface LiveCells {
	readonly count: number;
	/** The time reached. */
	readonly time: number;
	/** Integrates to a time, which under fixed steps must be a whole number of them from the start. */
	advance(time: number): Promise<void>;
	/** Any variable's value now, in each cell. */
	get(name: string): Promise<Float64Array>;
	/** Gives a parameter or a state a value from now on: one for all cells, or one for each. */
	set(name: string, value: number | ArrayLike<number>): Promise<void>;
	/** What `loadState` takes. */
	state(): Promise<SavedState>;
}
/** The measures of one cell in one window. */
export interface MeasuredWindow extends Pick<Beat, "cell" | "labels" | "swept"> {
	readonly from: number;
	readonly to: number;
	readonly measures: Readonly<Record<string, number>>;
}
export interface ModelOptions extends FileOptions {
	/** A TecML file, or a bundled scheme's name. */
	readonly scheme?: string | undefined;
	/** A RelML file. Default: roles are inferred. */
	readonly relml?: string | undefined;
	/** Each `NAME = EXPRESSION` replaces a variable's equation. */
	readonly define?: readonly string[] | undefined;
	/** Each `NAME = EXPRESSION` adds a parameter or a variable. */
	readonly let?: readonly string[] | undefined;
	/** Each `NAME = EXPRESSION` multiplies a parameter or a variable. */
	readonly scale?: readonly string[] | undefined;
	/** Parameters and initial values that replace the model's own. */
	readonly set?: Readonly<Record<string, number>> | undefined;
	/** Runs this many parts of one cell's step side by side, on `c` and `cuda`. Default: 1. */
	readonly split?: number | undefined;
}
export interface Quantity {
	readonly name: string;
	readonly units: string;
}
export interface Row {
	/** Counted from 0. */
	readonly cell: number;
	readonly time: number;
	/** In the order of `Simulation.columns`. */
	readonly values: Float64Array;
}
export interface RunOptions extends ModelOptions, PacingOptions, Omit<TimeOptions, "end" | "sample">, Placement {
	/** Integrate to this time. It is required unless the cells are paced. */
	readonly end?: number | undefined;
	/** The time between rows, or a row at each step. Default: a round number near a thousandth of the run, or of a beat. */
	readonly sample?: number | "steps" | undefined;
	/** Runs each cell at every combination of these values. A string is as in `--sweep`. */
	readonly sweep?: Readonly<Record<string, ArrayLike<number> | string>> | undefined;
	/** Each `NAME = EXPRESSION` is measured in every beat or window. */
	readonly measure?: readonly string[] | undefined;
	/** Each `[from, to]` is measured in, in place of the beats. */
	readonly window?: readonly (readonly number[])[] | undefined;
	/** A cell that fails does not end the run. */
	readonly keepGoing?: boolean | undefined;
	/** Say how each cell went, in `Simulation.summary`. It implies `keepGoing`. */
	readonly summary?: boolean | undefined;
	/** A condition on the measures. `finalState` has only the cells that meet it in every beat or window that is shown. */
	readonly keep?: string | undefined;
	/** The variables to record. Default: the states. */
	readonly record?: readonly string[] | undefined;
	/** Parameters and initial values. For each in turn, the columns `d(VARIABLE)/d(NAME)` follow the recorded ones. */
	readonly sensitivity?: readonly string[] | undefined;
	readonly cells?: Cells | undefined;
	/** Default: `auto`. */
	readonly engine?: EngineName | undefined;
	/** Default: all cores, where that pays. */
	readonly threads?: number | undefined;
	/** Interpolate functions of the voltage from a table. */
	readonly tables?: boolean | undefined;
	/** Start from a saved state, or from the file of one. `set` and the columns of `cells` win over it. */
	readonly loadState?: SavedState | string | undefined;
	/** Keep the state at `end`, as `Simulation.finalState`. */
	readonly saveState?: boolean | undefined;
	/** Measure each beat, for `Simulation.beats`. */
	readonly biomarkers?: boolean | BiomarkerOptions | undefined;
	/** Told now and then what fraction of the work is done. */
	readonly onProgress?: ((fraction: number) => void) | undefined;
}
/** The state of each cell at the end of a run. It is plain data, and as JSON it is the file. */
export interface SavedState {
	readonly format: typeof STATE_FORMAT.format;
	readonly version: number;
	/** For people: neither is used in loading. */
	readonly model?: string;
	readonly time?: number;
	readonly variables: readonly {
		readonly name: string;
		readonly units: string;
	}[];
	/** The parameters that differed between the cells. */
	readonly varied?: readonly string[];
	/** What the cells were given: one value for all, or one for each. */
	readonly parameters?: readonly {
		readonly name: string;
		readonly values: readonly number[];
	}[];
	/** How the model was changed and paced, as flags. */
	readonly changes?: readonly string[];
	/** A row for each cell, with a value for each variable. */
	readonly cells: readonly (readonly number[])[];
}
/** The members of `Stability` are missing for a scheme that is not linear on x' = λx. */
export interface SchemeAnalysis extends Orders, Cost, Partial<Stability> {
	readonly name: string;
	readonly description?: string | undefined;
	readonly adaptive: boolean;
	/** With groups: the stability of each, and under `null` that of the other states. The scheme has their worst. */
	readonly groups?: readonly (Stability & {
		readonly group: string | null;
	})[] | undefined;
	/** Of a family: each member, from the lowest. The family has the figures of its highest. */
	readonly members?: readonly SchemeAnalysis[] | undefined;
	readonly notes: readonly string[];
}
/** A simulator that is ready. It runs each time its rows are read, and a failure is thrown after the last good row. */
export interface Simulation extends AsyncIterable<Row> {
	/** The names of the model and of the scheme. */
	readonly model: string;
	readonly scheme: string;
	readonly time: Quantity;
	readonly columns: readonly Quantity[];
	/** Of the last run that reached its end or a failure. */
	readonly stats: Stats | undefined;
	/** With `biomarkers`: the beats so far of the latest run, by cell and then by time. */
	readonly beats: readonly Beat[];
	/** With `window`, or `measure` where there are no beats: the windows so far of the latest run. */
	readonly windows: readonly MeasuredWindow[];
	/** With `summary`: the cells so far of the latest run. */
	readonly summary: readonly CellSummary[];
	/** With `saveState`, once the latest run has reached its end. */
	readonly finalState: SavedState | undefined;
	/** Every row, as one trace for each cell. */
	collect(): Promise<Trace[]>;
	/** The CSV that the command line prints, in UTF-8. */
	csv(onRow?: (row: Row) => void): AsyncIterable<Uint8Array>;
	/** The same simulator with other values for some of the names in `set`. Nothing is compiled again. */
	with(changes: {
		readonly set: Readonly<Record<string, number>>;
	}): Simulation;
}
/** Counts are summed over the cells. */
export interface Stats {
	readonly engine: string;
	readonly lanes: number;
	readonly threads: number;
	/** Only of a run on MPI ranks, whose `threads` are those of one rank. */
	readonly ranks?: number;
	readonly steps: number;
	readonly rejections: number;
	readonly evaluations: number;
	readonly jacobians: number;
	readonly newtonIterations: number;
	readonly events: number;
	readonly seconds: Readonly<Record<"read" | "compile" | "build" | "simulate" | "output", number>>;
}
export interface Stiffness extends StiffnessData {
	/** `svg` draws the steps, the dominant eigenvalue, and h·λ over the scheme's stability region. */
	print(format: "text" | "json" | "svg"): string;
}
export interface StiffnessOptions extends Pick<RunOptions, Shared | "files" | "onWarning" | "onProgress"> {
	readonly end: number;
	/** The variable to show beside the steps. Default: the membrane voltage, or else the first state. */
	readonly voltage?: string | undefined;
}
/** The least stimulus that captures a cell. */
export interface Threshold extends Pick<Beat, "cell" | "labels" | "swept"> {
	/** In the stimulus's units, and as a multiple of the model's own. NaN if none captures. */
	readonly amplitude: number;
	readonly multiple: number;
}
/** One cell's rows, by column. */
export interface Trace {
	readonly time: Float64Array;
	readonly values: Readonly<Record<string, Float64Array>>;
}
export interface Verdict {
	/** As it was given. */
	readonly file: string;
	/** Whether there is no error. Warnings do not count. */
	readonly valid: boolean;
	/** The errors and then the warnings, each in the order of their lines. */
	readonly diagnostics: readonly Diagnostic[];
}
/** A model, alone or with options of its own. */
export type CompareInput = string | (ComparedModel & {
	readonly input: string;
});
/** Files by their paths. Text is taken as it is, and bytes are decoded as a file's are. */
export type FileContents = Readonly<Record<string, string | Uint8Array>>;
export type StartOptions = Omit<ModelOptions, "split"> & Pick<RunOptions, "start" | "dt" | "rtol" | "atol" | "maxStep" | "loadState" | "tables"> & Pick<RunOptions, "cells" | "engine" | "threads" | "device" | "signal">;
export type ThresholdOptions = ModelOptions & Omit<PacingOptions, "last"> & Placement & BiomarkerOptions & Pick<RunOptions, "dt" | "rtol" | "atol" | "maxStep" | "loadState" | "tables" | "cells" | "sweep" | "engine" | "threads">;
interface BiomarkerOptions {
	/** The membrane voltage: any variable. Default: found by its units and its part in the model. */
	readonly voltage?: string | undefined;
	/** A beat begins where the voltage rises through this. Default: -30 mV. */
	readonly threshold?: number | undefined;
}
interface ComparedModel {
	readonly end?: number | undefined;
	/** The time between the rows that are compared. Default: a round number near `end` / 1000. */
	readonly sample?: number | undefined;
	/** The variables to compare. Default: the voltage, or else every state. */
	readonly record?: readonly string[] | undefined;
	/** The fixed steps to try. Default: found, from `sample` downwards. */
	readonly steps?: readonly number[] | undefined;
	/** The relative tolerances to try. Default: found, from 0.1 downwards. */
	readonly tolerances?: readonly number[] | undefined;
	readonly atol?: number | undefined;
	readonly maxStep?: number | undefined;
	readonly voltage?: string | undefined;
	readonly threshold?: number | undefined;
	readonly relml?: string | undefined;
	readonly let?: readonly string[] | undefined;
	readonly scale?: readonly string[] | undefined;
	readonly define?: readonly string[] | undefined;
	readonly set?: Readonly<Record<string, number>> | undefined;
	/** The errors are then those of all the cells' rows together, and the costs are their sums. */
	readonly cells?: Cells | undefined;
	readonly loadState?: SavedState | string | undefined;
}
interface ComparisonData {
	readonly format: typeof COMPARISON_FORMAT.format;
	readonly version: typeof COMPARISON_FORMAT.version;
	/** The versions, the machine and the clock. */
	readonly environment: Readonly<Record<string, string>>;
	/** The SHA-256 of each file that was read and is not bundled, by its path. */
	readonly digests: Readonly<Record<string, string>>;
	/** The arguments of `compare` that repeat it, with the defaults filled in. */
	readonly inputs: readonly CompareInput[];
	readonly options: Omit<CompareOptions, "files" | "onWarning" | "onProgress"> & {
		readonly measure: Measure;
	};
	readonly models: readonly ModelComparison[];
}
interface Cost {
	/** Whether the new state needs a system solved, linear or not. */
	readonly implicit: boolean;
	/** The points at which the rates are taken. */
	readonly stages: number;
	/** How many states, the input among them, a step goes on from: 1 without history. */
	readonly steps: number;
	/** Of the rates, outside Newton's iterations. A first stage that is the last step's last is free, unless a derivative is taken there too. */
	readonly evaluations: number;
	readonly implicitBlocks: readonly ImplicitBlock[];
	/** The distinct matrices. Newton's method may keep one over many steps. */
	readonly factorisations: number;
	/** The distinct pairs of a Jacobian and a step whose φ functions are computed. */
	readonly matrixExponentials: number;
}
interface ExplainedAnnotation {
	readonly term: string;
	/** The declaration, and its units. */
	readonly name: string;
	readonly units: string;
	/** The entry of `variables` that it is a declaration of. */
	readonly variable: string;
	/** Why the term does not work as a name of it: other declarations bear it too, or the name has another meaning. */
	readonly unusable?: "ambiguous" | "taken";
}
interface ExplainedBlock {
	readonly kind: "assignment" | "linear" | "nonlinear";
	readonly unknowns: readonly string[];
	readonly equations: readonly string[];
	/** What the names $1, $2 … stand for that first occur here: large parts that the equations have more than once. */
	readonly shared?: readonly string[];
	/** The indices of the earlier blocks that it reads. */
	readonly needs: readonly number[];
	/** For a nonlinear block: the unknowns that Newton iterates on. The others follow from them. */
	readonly tears?: readonly string[];
	/** The equations in the tears alone, where they are short enough to read. */
	readonly reduced?: readonly string[];
	/** When a step is split: the part that has it, counted from 0. */
	readonly part?: number;
}
interface ExplainedRun {
	readonly stepping: "errorControl" | "fixed";
	/** A run with tables is listed only where they change the view. */
	readonly tables?: true;
	readonly view: "scalar" | "vector";
}
interface ExplainedSplit {
	/** The estimated cost of each part, in additions. */
	readonly loads: readonly number[];
	/** The parts wait for one another after each. */
	readonly phases: number;
	/** The cost of the whole over that of the phases' heaviest parts, if waiting were free. */
	readonly idealSpeedUp: number;
	readonly exchanges: readonly {
		readonly name: string;
		readonly from: number;
		readonly to: readonly number[];
	}[];
}
interface ExplainedVariable {
	readonly name: string;
	readonly role: Role;
	readonly units: string;
	/** A parameter's value, a state's initial value, or a guess. */
	readonly value?: string;
	readonly groups?: readonly string[];
}
interface Finished {
	readonly setting: number;
	readonly status: "ok";
	readonly note?: string;
	readonly errors: Errors;
	/** Observed since the previous setting of the sweep. */
	readonly order?: number;
	readonly counts: Counts;
	readonly seconds: Timing;
}
interface ImplicitBlock {
	readonly kind: "linear" | "nonlinear";
	/** How many vectors are solved for together. */
	readonly size: number;
	/** Of the rates, in each of Newton's iterations. */
	readonly evaluations: number;
}
interface Limits {
	readonly zeroStable: boolean;
	readonly aStable: boolean;
	readonly lStable: boolean;
	/** The α of A(α)-stability: 90 for an A-stable scheme, and 0 where no sector is stable. */
	readonly alphaDegrees: number;
	/** The scheme is stable for hλ from 0 to minus this. It is null when there is no limit. */
	readonly realStabilityLimit: number | null;
	/** Likewise from 0 to i times this. */
	readonly imaginaryStabilityLimit: number | null;
}
interface Location {
	readonly file: string;
	/** Counted from 1. */
	readonly line: number;
	/** Counted from 1. */
	readonly column: number;
	readonly lineText: string;
}
interface ModelComparison {
	readonly input: string;
	readonly name: string;
	readonly time: Quantity;
	readonly variables: readonly Quantity[];
	readonly end: number;
	readonly sample: number;
	readonly reference: Reference;
	readonly sweeps: readonly Sweep[];
}
interface Multistep {
	readonly alpha: readonly number[];
	readonly beta: readonly number[];
}
interface Orders {
	readonly form: "runge-kutta" | "linear-multistep" | "other";
	readonly order: number;
	readonly orderBy: Evidence;
	/** The slope that was measured, before rounding. */
	readonly measuredOrder?: number | undefined;
	readonly declaredOrder?: number | undefined;
	/** The first condition that fails, when the declared order does. */
	readonly brokenCondition?: string | undefined;
	/** Of the second solution that the error estimate compares with. */
	readonly embeddedOrder?: number | undefined;
	readonly embeddedOrderBy?: Evidence | undefined;
	/** The Euclidean norm of a Runge-Kutta method's leading error coefficients. */
	readonly errorNorm?: number | undefined;
	readonly tableau?: Tableau | undefined;
	readonly multistep?: Multistep | undefined;
}
interface PacingOptions {
	/** A number, an expression of parameters, or periods to take in turn. Default: the model's own. */
	readonly pace?: number | string | readonly number[] | undefined;
	/** The stimuli at each period. Default: 1. */
	readonly beats?: number | undefined;
	/** Show only so many beats: the last of all, or the last at each period of a list. */
	readonly last?: number | undefined;
	/** One more stimulus, this long after the last: a number, or an expression of parameters. */
	readonly s2?: number | string | undefined;
	/** The variable that is the stimulus. Default: found. */
	readonly stimulus?: string | undefined;
	/** Begin in the periodic steady state of the first period. */
	readonly steady?: boolean | undefined;
}
interface Placement {
	/** MPI ranks, on `c`. Default: no MPI. */
	readonly ranks?: number | undefined;
	/** On `opencl` and `cuda`: a device's number, or a part of its name. */
	readonly device?: string | undefined;
	/** Stops the build and every run, which then reject with its reason. */
	readonly signal?: Signal | undefined;
}
interface Reference {
	readonly scheme: string;
	readonly rtol: number;
	readonly secondScheme: string;
	/** How far the second scheme is from the first. Missing if it did not finish. */
	readonly difference?: Errors;
	readonly confirmed: boolean;
	/** Of each beat that has one. */
	readonly apd90: readonly number[];
	readonly times: readonly number[];
	/** Of the first compared variable, in the first cell. */
	readonly values: readonly number[];
}
interface Signal {
	throwIfAborted(): void;
	addEventListener(type: "abort", listener: () => void): void;
	removeEventListener(type: "abort", listener: () => void): void;
}
interface Stability extends Limits {
	/** R(z), for a scheme without history. */
	readonly stabilityFunction?: string | undefined;
	/** In ζ and z, for a scheme with history. */
	readonly characteristicPolynomial?: string | undefined;
	/** Element [j][k] multiplies ζʲzᵏ in the characteristic polynomial, which for R = P/Q is Q·ζ - P. */
	readonly characteristicCoefficients?: Bivariate | undefined;
	/** C in eᶻ - R(z) = C·z^(order + 1) + …; with history, R is the principal root. */
	readonly errorConstant?: number | undefined;
}
interface StiffMode {
	readonly time: number;
	readonly re: number;
	readonly im: number;
	/** The participation factors of 1 % or more, the largest first. */
	readonly states: readonly {
		readonly name: string;
		readonly share: number;
	}[];
}
interface StiffnessData {
	readonly format: "cellstep-stiffness";
	readonly version: 1;
	readonly model: string;
	/** The scheme that `limit` is of. */
	readonly scheme: string;
	readonly time: Quantity;
	readonly end: number;
	/** The eigenvalue of the largest magnitude in the run. */
	readonly dominant: StiffMode;
	/** The median is over time. */
	readonly ratio: {
		readonly largest: number;
		readonly time: number;
		readonly median: number;
	} | null;
	/** How many eigenvalues are 0 at every sample. */
	readonly zeroEigenvalues: number;
	/** The states that lead the dominant eigenvalue at some time: for what share of the run, and its largest magnitude then. */
	readonly responsible: readonly {
		readonly name: string;
		readonly share: number;
		readonly largest: number;
	}[];
	readonly limit: StepLimit;
	/** Every accepted step of the scheme that ran: when it ended, its length, and the voltage then. */
	readonly steps: {
		readonly scheme: string;
		readonly rejections: number;
		readonly voltage: Quantity;
		readonly times: readonly number[];
		readonly sizes: readonly number[];
		readonly voltages: readonly number[];
	};
	readonly samples: readonly StiffnessSample[];
}
interface StiffnessSample {
	readonly time: number;
	/** The accepted step that ended here; 0 at the start. */
	readonly step: number;
	/** The largest in magnitude first. */
	readonly eigenvalues: readonly {
		readonly re: number;
		readonly im: number;
	}[];
	/** The state with the largest part in the first eigenvalue, unless that is 0. */
	readonly state: string | null;
	/** The fastest rate of decay over the slowest, if anything decays. */
	readonly ratio: number | null;
	/** The largest stable step here, if there is a known limit. */
	readonly stableStep: number | null;
}
interface Sweep {
	/** Unique among a model's sweeps. */
	readonly label: string;
	readonly scheme: string;
	readonly tables: boolean;
	/** What the trials' settings are. */
	readonly control: "dt" | "rtol";
	/** Why the scheme cannot run this model. There are then no trials. */
	readonly refused?: string;
	readonly compileSeconds?: number;
	/** Of one cell's workspace, without its buffer of rows, and of the kernel's tables. */
	readonly memoryBytes?: number;
	/** Observed over the finest settings. */
	readonly order?: number;
	/** From coarse to fine. */
	readonly trials: readonly Trial[];
	/** The trial with the fewest evaluations that meets the target. */
	readonly cheapest?: Finished;
	/** Counted from 1, by the time of `cheapest`. */
	readonly rank?: number;
	/** The first compared variable, in `cheapest` or else in the coarsest trial that follows the reference. */
	readonly trace?: {
		readonly setting: number;
		readonly values: readonly number[];
	};
}
interface Tableau {
	readonly a: readonly (readonly number[])[];
	readonly b: readonly number[];
	readonly c: readonly number[];
}
interface TimeOptions {
	/** Integrate to this time. */
	readonly end: number;
	/** The time of the initial values. Default: 0. */
	readonly start?: number | undefined;
	/** The time between rows. Default: a round number near a thousandth of the run. */
	readonly sample?: number | undefined;
	/** Leave out the rows before this time. */
	readonly from?: number | undefined;
	/** Take fixed steps of this size, without error control. */
	readonly dt?: number | undefined;
	/** The relative tolerance of error control or, with `dt`, of Newton's method. */
	readonly rtol?: number | undefined;
	/** The absolute tolerance. Default: scaled to each state's own size. */
	readonly atol?: number | undefined;
	/** The longest step that error control may take. */
	readonly maxStep?: number | undefined;
}
interface Timing {
	readonly median: number;
	/** The median distance from the median, which one interrupted timing does not move. */
	readonly spread: number;
	readonly min: number;
	readonly max: number;
	readonly repeats: number;
}
interface Unfinished extends Readonly<Partial<Record<"errors" | "order" | "counts" | "seconds", undefined>>> {
	readonly setting: number;
	readonly status: "failed" | "timeout";
	readonly note: string;
}
interface VectorBlock {
	readonly kind: "assignment" | "linear" | "nonlinear";
	readonly unknowns: readonly string[];
	readonly equations: readonly string[];
	/** The indices of the earlier blocks that it reads. */
	readonly needs: readonly number[];
	/** How many numbers are assigned, or are in the tears. */
	readonly size: number;
	/** For a system: the unknowns that are solved for. The others follow from them. */
	readonly tears?: readonly string[];
	/** What it is computed for, if fixed steps leave it out. */
	readonly only?: "errorControl" | "interpolant";
}
interface VectorView {
	/** In order of evaluation. */
	readonly blocks: readonly VectorBlock[];
	/** The model's own blocks, which each call evaluates. */
	readonly modelBlocks: readonly ExplainedBlock[];
}
type Bivariate = readonly (readonly number[])[];
type Cells = number | string | Readonly<Record<string, ArrayLike<number>>>;
type Conversion = (typeof CONVERSIONS)[number];
type CounterName = (typeof COUNTERS)[number];
type Counts = Readonly<Record<CounterName, number>>;
type EngineName = "auto" | "wasm" | "js" | "c" | "java" | "cuda" | "opencl";
type Errors = Readonly<Record<Exclude<Measure, "apd90">, number> & {
	apd90: number | null;
}>;
type Evidence = "conditions" | "measurement";
type Measure = (typeof MEASURES)[number];
type Role = (typeof ROLES)[number];
type Shared = "end" | "scheme" | "relml" | "define" | "let" | "scale" | "set" | "rtol" | "atol" | "maxStep" | "loadState";
type StepLimit = {
	readonly kind: "limited";
	readonly step: number;
	readonly mode: StiffMode;
} | {
	readonly kind: "unlimited";
} | {
	readonly kind: "unknown";
	readonly reason: string;
};
type TargetName = (typeof TARGET_NAMES)[number];
type Trial = Finished | Unfinished;

export {};
