// Later versions may add fields to these types, and members to their unions.
// A `text` is what to show a reader in place of the names beside it, which may be made up.

/** Which constructors may reach which destructors. A faulty program gets a report too. */
export function analyze(source: string, options?: Options): Report;

/**
 * The types of the definitions and packages.
 * @throws {LabelflowError} if the program has an error, or the analysis has no types.
 */
export function types(source: string, options?: Options): Types;

/**
 * The name of each definition at the top level, and its type as `ocamlc -i` would print it.
 * @throws {LabelflowError} if the program has an error.
 */
export function signatures(source: string, options?: Options): [name: string, type: string][];

/**
 * The declared types and constructors that would remove flows if they were marked as existential.
 * @throws {LabelflowError} if the program has an error.
 */
export function suggestMarks(source: string, options?: Options): SuggestedMark[];

/**
 * Why the constructor `from` reaches the destructor `to`, or why it does not. Each is given by the
 * `name` or the `text` of its {@link Label}.
 * @throws {LabelflowError} if the program has an error, or lacks one of the labels.
 */
export function why(source: string, from: string, to: string, options?: Options): Explanation;

/**
 * The path that a summary or copied {@link Hop} stands for, one level deep.
 * @throws {LabelflowError} if the program has an error.
 */
export function unfold(source: string, edge: number, options?: Options): Hop[];

/** What reaches the innermost expression at a place. Null if there is none, or after an error. */
export function reaching(
  source: string,
  line: number,
  column: number,
  options?: Options,
): Reaching | null;

/**
 * The closed flow graph, as the text of a file. The view is `focus` unless given.
 * @throws {LabelflowError} if the program has an error.
 */
export function draw(
  source: string,
  format: 'svg' | 'dot' | 'tikz',
  options?: Options & { view?: 'focus' | 'all' | 'cables' },
): string;

/**
 * What reaches an expression or where a value goes, with what `subtyping` would add. The topic is a
 * place such as `3:14`, or a label's name or text. Without one, the most telling question is chosen.
 * @throws {LabelflowError} if the program has an error, or no such place or label.
 */
export function arrows(source: string, topic?: string, options?: Options): Arrows;

/**
 * The paths that answer a question, as the text of a file. The topic is that of `arrows`, or
 * `definitions` for a map of them all, or `let 3:5` for the inside of the one named there.
 * @throws {LabelflowError} if the program has an error, or no such place or label.
 */
export function drawAnswer(
  source: string,
  topic: string,
  format: 'svg' | 'dot' | 'tikz',
  options?: Options,
): string;

/** The flows under the first seven analyses and any others, beside those of a run. */
export function compare(source: string, options: CompareOptions): Comparison;
export function compare(source: string): Comparison;

/** The flows of a program that may have free variables, said of its inputs and outputs alone. */
export function signature(source: string, options?: UseOptions): Signature;

/**
 * The flows of a program, from the signatures of its modules alone. Each may import the earlier ones
 * by their names, and `main` all of them.
 */
export function link(
  modules: Record<string, Signature>,
  main: Signature,
  options?: { steps?: boolean },
): Linked;

/** Which expressions have one value. With `clone`, each function is first copied for each use. */
export function constants(source: string, options?: UseOptions & { clone?: boolean }): Constants;

/** Which destructors must wait for an input. `static` names the unknowns that are known early. */
export function bindingTimes(
  source: string,
  options?: UseOptions & { static?: string[] },
): BindingTimes;

/** The program with no function as a value. */
export function firstify(source: string, options?: UseOptions): FirstOrder;

/** ML type inference: each definition's scheme, or the path between two places that disagree. */
export function shapes(source: string, options?: Reading & { steps?: boolean }): ShapeReport;

/** Where each value is stored and when it is freed, and a run. `naive` is unsound on purpose. */
export function regions(
  source: string,
  options?: Reading & { rule?: RegionRule; steps?: boolean },
): RegionReport;

/** Evaluates a program through every branch and interleaving, within a budget. */
export function run(source: string, options: Reading): RunReport;
export function run(source: string): RunReport;

/** Which locations are shared, which locks guard them, and which may race. */
export function races(source: string, options: RaceOptions): RaceReport;
export function races(source: string): RaceReport;

/** The same as a SARIF 2.1.0 log, in which the program's file is `path`. */
export function sarif(source: string, path: string, options?: RaceOptions): object;

/**
 * How the address of a location of a C program reaches its accesses. `location` is its name, or empty
 * for the first that may race.
 * @throws {LabelflowError} if the program has an error, or no such location.
 */
export function drawLocation(
  source: string,
  location: string,
  format: 'svg' | 'dot' | 'tikz',
  options?: RaceOptions,
): string;

/** Counts the matched paths of a graph file. */
export function solve(graph: string, options?: GraphOptions): GraphReport;

/**
 * A matched path between two nodes of a graph file, or null if there is none.
 * @throws {LabelflowError} if the file has an error, or lacks one of the nodes.
 */
export function path(
  graph: string,
  from: number,
  to: number,
  options?: GraphOptions,
): GraphHop[] | null;

/** A question that the input does not allow. */
export class LabelflowError extends Error {
  constructor(diagnostic: Diagnostic);
  diagnostic: Diagnostic;
}

export type Analysis =
  | 'equality'
  | 'subtyping'
  | 'closure'
  | 'let'
  | 'universal'
  | 'cfl'
  | 'copy'
  | 'polyequality'
  | 'recursive'
  | 'dynamic'
  | '0cfa'
  | '1cfa'
  | '2cfa'
  | '3cfa'
  | '4cfa'
  | '5cfa'
  | '6cfa'
  | '7cfa'
  | '8cfa'
  | '9cfa'
  | 'shivers'
  | 'shivers1'
  | 'shivers2'
  | 'shivers3'
  | 'shivers4'
  | 'shivers5'
  | 'shivers6'
  | 'shivers7'
  | 'shivers8'
  | 'shivers9'
  | 'reach'
  | 'intersection'
  | 'exact'
  | 'union';

export interface GraphOptions {
  /** Millions of units of work, after which the answer is a `limit` diagnostic. By default it grows with the graph. */
  budget?: number;
}

export interface Reading {
  /** `lf`, the calculus, unless given. `ml` is OCaml. `c` is C, which has only races. */
  language?: 'lf' | 'ml' | 'c';
}

export interface RaceOptions extends Reading {
  /** For C, the value of each macro, as `-D` gives it. */
  defines?: Record<string, string>;
  /** For C, the text of each header, by the name in its `#include`. */
  headers?: Record<string, string>;
}

export interface Options extends Reading {
  /** `cfl` unless given. */
  analysis?: Analysis;
}

export interface CompareOptions extends Reading {
  /** The analyses to add to the seven. */
  with?: Analysis[];
}

export interface UseOptions extends Reading {
  /** `universal` unless given. */
  analysis?: Analysis;
  /** Whether to give the steps. */
  steps?: boolean;
}

/** A `rejected` program failed the escape check, and its answer may miss flows. */
export type Status = 'ok' | 'rejected' | 'error';

/** A range of the source in UTF-8 bytes, which are not the indices of a string. */
export interface Span {
  start: number;
  end: number;
}

/** A span, and the line and column of its start. Both count from 1, and columns count code points. */
export interface Place {
  line: number;
  column: number;
  span: Span;
}

export interface Related extends Place {
  message: string;
  /** The C header that the line and column are in. The span is then that of its `#include`. */
  file?: string | null;
}

export interface Diagnostic extends Related {
  /** A warning says that code which seems meant to run never does. The answer still holds. */
  severity: 'error' | 'warning' | 'note';
  code:
    | 'syntax'
    | 'unbound'
    | 'shape'
    | 'label'
    | 'annotation'
    | 'escape'
    | 'encoding'
    | 'limit'
    | 'unused'
    | 'unsupported'
    | 'partial';
  help: string | null;
  related: Related[];
  /** The labels along an escape or an unlisted constraint. */
  path: string[];
  /** For a type error, the way from one of the two places that disagree to the other. */
  places: Span[];
  text: { path: string[] };
}

export interface Label extends Place {
  /** The name after `^`, or a made-up one that contains `#`. */
  name: string;
  /** The written name, or else the source, such as `n * 100`. No other of its role has the same. */
  text: string;
  role: 'constructor' | 'destructor';
  written: boolean;
}

/** A value made at the constructor `from` reaches the destructor `to`. */
export interface Flow {
  from: string;
  to: string;
}

/** What every report has. */
export interface Answer {
  /** The version of the format. */
  version: number;
  status: Status;
  diagnostics: Diagnostic[];
}

export interface FlowAnswer extends Answer {
  labels: Label[];
  flows: Flow[];
}

export interface Report extends FlowAnswer {
  analysis: Analysis;
  /** Empty where packages are plain boxes. */
  packages: Package[];
  /** What the search for annotations did, if any package needed it. */
  search: { candidates: number; trials: number; optimal: boolean } | null;
  /** The bodies and arms that are never evaluated, for an analysis that follows only entered code. */
  unreached?: Span[];
  /** Under `dynamic`, the constructors whose values have the dynamic type. */
  tags?: string[];
  /** Under `dynamic`, the destructors that have an operand of that type. */
  checks?: { name: string; may_fail: boolean }[];
}

/** The packs that share an annotation. */
export interface Package {
  packs: string[];
  /** Such as `pack:3, pack:4`. */
  text: string;
  /** As it could be written after `as`. */
  annotation: string;
  /** If not, the search chose it. */
  written: boolean;
  line: number;
  column: number;
}

export interface SuggestedMark extends Place {
  /** The type or the constructor, whose declaration is at `span`. */
  name: string;
  /** What to write at the end of `span`. */
  text: string;
  removed: Flow[];
}

export interface Types {
  /** A monomorphic definition has no scheme. */
  definitions: {
    name: string;
    span: Span;
    labelled_type: string;
    scheme: string | null;
    text: { name: string; scheme: string | null };
  }[];
  packages: { name: string; span: Span; scheme: string; text: { name: string; scheme: string } }[];
}

export interface Explanation extends Flow {
  outcome: 'flows' | 'clash' | 'no_path' | 'broken';
  message: string;
  /** A shortest path that is a flow, or else one with the fewest clashes. */
  path: Hop[];
  /** Such as `(i )i (f`. */
  brackets: string;
  /** The first two hops whose brackets disagree, as indices of `path`. */
  clash: { open: number; close: number } | null;
  /** If the outcome is `broken`, `path` is that of `closure`, and this analysis lacks this hop. */
  broken: number | null;
  text: { from: string; to: string; brackets: string };
}

export interface Hop {
  /** For {@link unfold}. A self-loop has none. */
  edge: number | null;
  from: string;
  to: string;
  kind: 'plain' | 'open' | 'close' | 'summary' | 'copied' | 'closing' | 'unified';
  site: string | null;
  span: Span;
  text: { from: string; to: string; site: string | null };
}

export interface Arrows {
  /** The topic that asks exactly this. */
  topic: string;
  /** Such as "What reaches `n * 100`?". */
  question: string;
  /** The answer in a sentence or two. */
  message: string;
  /** The text that is asked about. */
  span: Span;
  /** What a reader calls it. Empty for an escape or a definition, which have no arrows. */
  text: string;
  /** The name of the constructor or destructor that is asked about, if one is. */
  label: string | null;
  /** Whether the arrows leave it for its uses. If not, they come to it from values. */
  onward: boolean;
  /** The far ends. One that does not flow is ruled out here, and only `baseline` has it. */
  arrows: { label: Label; flows: boolean; span: Span }[];
  /** The coarser analysis, which is `subtyping`, `closure` or `equality`. */
  baseline: Analysis;
  /** Other questions about the same text. */
  follow_ups: { caption: string; topic: string }[];
}

export interface Reaching {
  span: Span;
  labelled_type: string | null;
  constructors: string[];
  /** The same for the first few inner labels of the type. */
  inside: { label: string; constructors: string[]; text: { constructors: string[] } }[];
  text: { constructors: string[] };
  /** `overall` is null if it never runs. `contexts` has the first few, if they differ. */
  effects: { span: Span; overall: ContextualEffect | null; contexts: ContextualEffect[] } | null;
}

/** What may be accessed before, during and after an expression, and the locks held when it starts. */
export interface ContextualEffect {
  sites: string[];
  prior: Effect;
  current: Effect;
  future: Effect;
  held: string[][];
  text: { sites: string[]; held: string[][] };
}

export interface Effect {
  reads: string[];
  writes: string[];
  text: { reads: string[]; writes: string[] };
}

/** A type without labels. */
export type Shape =
  | { head: string; parts: Shape[] }
  | { head: 'record'; fields: Record<string, Shape>; rest: Shape | null }
  | { variable: string; quantified: boolean };

export interface ShapeReport extends Answer {
  /** The program's own type, and the same as text. */
  shape: Shape | null;
  text: string | null;
  definitions: { name: string; span: Span; text: string; scheme: Shape }[];
  clash: ShapeClash | null;
  steps: { rule: string; span: Span; sentence: string; left: Shape; right: Shape | null }[];
  /** Whether those are all the steps. */
  complete: boolean;
}

/** Two terms that cannot be equal, and the path that says that they must be. */
export interface ShapeClash {
  kind: 'heads' | 'cycle';
  ends: { head: string; label: string | null; span: Span }[];
  /** `from` and `to` number the terms, and `head` is that of `to`. */
  path: {
    kind: 'equal' | 'open' | 'close' | 'instance';
    part: string | null;
    span: Span;
    from: number;
    to: number;
    head: string;
  }[];
}

export type RegionRule = 'full' | 'let' | 'naive';

export interface RegionReport extends Answer {
  rule: RegionRule;
  labels: Label[];
  /** The text with its regions. */
  program: string;
  regions: {
    name: string;
    home: 'global' | 'local' | 'parameter';
    span: Span;
    constructors: string[];
  }[];
  definitions: { name: string; span: Span; parameters: string[]; text: string }[];
  run: RegionRun | null;
  steps: UseReport['steps'];
}

/** The execution that faults, or else the one that always takes `then`. */
export interface RegionRun {
  exhaustive: boolean;
  result: string | null;
  /** The values that were made, the most alive at once, and those alive at the end. */
  stored: number;
  peak: number;
  left: number;
  /** A read in a region that had been freed, or without a destructor a store. */
  fault: { constructor: string; destructor: string | null; region: string } | null;
  /** The first 10,000. `value` is the constructor of what is stored or read. */
  events: {
    kind: 'open' | 'store' | 'read' | 'free';
    region: string;
    instance: number;
    label: string | null;
    value: string | null;
  }[];
}

export interface Comparison extends Answer {
  labels: Label[];
  columns: { analysis: Analysis; status: Status; error: Diagnostic | null }[];
  /** Whether the run saw all that the program can do. If not, no flow is called spurious. */
  run_exhaustive: boolean;
  rows: (Flow & { written: boolean; found_by: Analysis[]; ran: boolean; spurious: boolean })[];
}

/** What every use of an analysis has. Unless the status is `ok`, the other fields are empty. */
export interface UseReport extends Answer {
  analysis: Analysis;
  /** `written` is what the step writes, in the text of the new program. */
  steps: { rule: string; span: Span; sentence: string; written: Span | null }[];
}

export interface Signature extends UseReport {
  imports: { name: string; span: Span; type: string; positions: Position[] }[];
  /** The shape of the result, which is called `$`. */
  type: string;
  positions: Position[];
  /** The names of the positions where values come in, and where they go out. */
  inputs: string[];
  outputs: string[];
  labels: Label[];
  /** The destructors that look at all the parts of their operands. */
  comparisons: string[];
  /** From the constructors and inputs to the destructors and outputs. */
  flows: Flow[];
}

/** A place for a label in a type, such as `f.arg`. It is listed before its `parts`. */
export interface Position {
  name: string;
  /** Such as `int` or `->`, or `_` if the module leaves it undecided. */
  head: string;
  parts: string[];
  direction: 'out' | 'in' | 'both';
}

/** A module's labels have `NAME/` before their names. */
export interface Linked extends UseReport {
  labels: Label[];
  flows: Flow[];
}

export interface Constants extends UseReport {
  /** The text that the spans point into, if cloning has changed it. */
  cloned: string | null;
  constants: { span: Span; value: string }[];
  /** The integer and boolean variables whose uses all have one value. */
  variables: { name: string; span: Span; value: string }[];
  /** The text with those values in place of those uses. */
  program: string;
}

export interface BindingTimes extends UseReport {
  labels: Label[];
  /** The names that may be given as `static`. */
  unknowns: string[];
  /** The destructors that a late value reaches. */
  residual: string[];
  /** The constructors that reach no other destructor. */
  lifted: string[];
}

export interface FirstOrder extends UseReport {
  program: string;
  /** The functions that each call chooses between. */
  calls: { call: string; span: Span; targets: string[] }[];
  /** The tests for a function's number, over all the calls. */
  tests: number;
}

export interface RunReport extends FlowAnswer {
  /** Whether every execution ended. */
  finished: boolean;
  /** Whether every state was visited, so that there are no other flows or races. */
  exhaustive: boolean;
  steps: number;
  states: number;
  /** The main thread's first few results, as text. */
  results: string[];
  /** What one execution printed. */
  output: string;
  stuck: (Related & { kind: 'shape' | 'deadlock' | 'release' | 'exception' | 'unknown' })[];
  races: ReachedRace[];
}

export interface ReachedRace {
  location: string;
  text: string;
  accesses: [Move, Move];
  /** The moves that lead to the race, after the first `omitted`. */
  schedule: Move[];
  omitted: number;
}

export interface Move extends Place {
  /** The main thread is 0. */
  thread: number;
  action: 'read' | 'write' | 'acquire' | 'release' | 'fork' | 'join' | 'then' | 'else';
  /** For a fork, the new thread. */
  child: number | null;
}

export interface RaceReport extends FlowAnswer {
  /** One for each `ref`, mutable field and array, or each location of C. */
  locations: Location[];
  language: 'lf' | 'ml' | 'c';
  /** For C, what the verdicts take on trust. */
  assumptions: Related[];
}

export interface Location extends Related {
  name: string;
  text: string;
  shared: boolean;
  guarded_by: string[];
  /** The locks held at some access, shared or not, and whether one is held at all of them. */
  correlated: string[];
  consistent: boolean;
  race: boolean;
  /** The first few forks from which on it is shared. */
  forks: Related[];
  /** Present exactly if it races. */
  evidence: { fork: Related; accesses: Access[]; help: string | null; cause: Cause } | null;
  /** What keeps it from racing, if it is shared and does not. */
  protection: 'lock' | 'own_lock' | 'pairwise' | 'atomic' | null;
  /** For C, every access in a pair that may race. Otherwise, those of the evidence. */
  racing: (Place & { writes: boolean; file: string | null })[];
}

/** The place that keeps a location from being guarded. */
export interface Cause extends Related {
  kind:
    | 'no_lock'
    | 'different_locks'
    | 'released'
    | 'may_be_released'
    | 'some_paths'
    | 'not_inherited'
    | 'non_linear'
    | 'uncertain_lock'
    | 'plain_pair'
    | 'unbound_package'
    | 'separate_packages'
    | 'leaves_unpack'
    | 'read_lock';
  /** What to change. */
  help: string;
  related: Related[];
}

export interface Access {
  writes: boolean;
  place: Related;
  /** The uses of definitions, and the packages, that lead to it. */
  context: Related[];
  /** The locks that are held, each with the reason that it does not count. */
  held: { labels: string[]; place: Related }[];
}

export interface GraphReport extends Answer {
  nodes: number;
  edges: number;
  /** The pairs of different nodes that a matched path joins. */
  matched_pairs: number;
}

export interface GraphHop {
  from: number;
  to: number;
  kind: 'plain' | 'open' | 'close' | 'summary';
  site: number | null;
}
