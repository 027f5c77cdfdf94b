// The package's functions, which index.d.ts describes. Wasm takes its arguments on trust, so they
// are checked here.

import * as engine from './wasm/labelflow.js';

/** @import * as api from './index.js' */

export class LabelflowError extends Error {
  /** @param {api.Diagnostic} diagnostic */
  constructor(diagnostic) {
    super(`${diagnostic.line}:${diagnostic.column}: ${diagnostic.message}`);
    this.name = 'LabelflowError';
    this.diagnostic = diagnostic;
  }
}

/**
 * @param {string} name
 * @param {unknown} value
 */
function text(name, value) {
  if (typeof value !== 'string') throw new TypeError(`${name} must be a string`);
  return value;
}

/**
 * @param {string} name
 * @param {number} value
 */
function whole(name, value, most = 2 ** 32 - 1) {
  if (!Number.isInteger(value) || value < 0 || value > most) {
    throw new RangeError(`${name} must be a whole number from 0 to ${most}`);
  }
  return value;
}

/**
 * @param {string} source
 * @param {api.Reading} [options] Anything else is passed over, such as the index that `map` gives.
 * @returns {[source: string, language: string]}
 */
function reading(source, options) {
  return [text('source', source), text('language', options?.language ?? 'lf')];
}

/**
 * @param {string} source
 * @param {api.Options} options
 * @returns {[source: string, language: string, analysis: string]}
 */
function program(source, options = {}) {
  if (typeof options !== 'object') throw new TypeError("options must be like { analysis: 'let' }");
  return [...reading(source, options), text('analysis', options.analysis ?? 'cfl')];
}

/** @param {api.RaceOptions} [options] */
const setting = (options) => [options?.defines ?? {}, options?.headers ?? {}];

/** @param {api.GraphOptions} options */
function budget(options = {}) {
  if (typeof options !== 'object') throw new TypeError('options must be like { budget: 1000 }');
  return options.budget === undefined ? undefined : whole('budget', options.budget);
}

/**
 * Turns what the engine throws into proper errors.
 * @template Answer
 * @param {() => Answer} question
 */
function ask(question) {
  try {
    return question();
  } catch (thrown) {
    if (thrown instanceof Error) throw thrown;
    if (typeof thrown === 'string') throw new RangeError(thrown);
    throw new LabelflowError(/** @type {api.Diagnostic} */ (thrown));
  }
}

/** @type {typeof api.analyze} */
export const analyze = (source, options) => ask(() => engine.analyze(...program(source, options)));

/** @type {typeof api.types} */
export const types = (source, options) => ask(() => engine.types(...program(source, options)));

/** @type {typeof api.signatures} */
export const signatures = (source, options) =>
  ask(() => engine.signatures(...program(source, options)));

/** @type {typeof api.suggestMarks} */
export const suggestMarks = (source, options) =>
  ask(() => engine.suggestMarks(...program(source, options)));

/** @type {typeof api.why} */
export const why = (source, from, to, options) =>
  ask(() => engine.why(...program(source, options), text('from', from), text('to', to)));

/** @type {typeof api.unfold} */
export const unfold = (source, edge, options) =>
  ask(() => engine.unfold(...program(source, options), whole('edge', edge)));

/** @type {typeof api.reaching} */
export const reaching = (source, line, column, options) =>
  ask(() =>
    engine.reaching(...program(source, options), whole('line', line), whole('column', column)),
  );

/** @type {typeof api.draw} */
export const draw = (source, format, options) =>
  ask(() =>
    engine.draw(...program(source, options), text('view', options?.view ?? 'focus'), format),
  );

/** @type {typeof api.arrows} */
export const arrows = (source, topic, options) =>
  ask(() => engine.arrows(...program(source, options), text('topic', topic ?? '')));

/** @type {typeof api.drawAnswer} */
export const drawAnswer = (source, topic, format, options) =>
  ask(() => engine.drawAnswer(...program(source, options), text('topic', topic), format));

/** @type {typeof api.compare} */
export const compare = (source, /** @type {api.CompareOptions} */ options = {}) => {
  const further = options?.with ?? [];
  if (!Array.isArray(further)) throw new TypeError("with must be like ['1cfa', 'exact']");
  const names = further.map((name) => text('an analysis', name));
  return ask(() => engine.compare(...reading(source, options), names));
};

/**
 * @param {string} name
 * @param {string} source
 * @param {api.UseOptions & { clone?: boolean, static?: string[] }} options
 */
function putToUse(name, source, options = {}) {
  if (typeof options !== 'object') throw new TypeError("options must be like { analysis: 'let' }");
  const { analysis = 'universal', steps = false, clone = false, static: early = [] } = options;
  const choices = [text('analysis', analysis), steps, clone, early];
  return ask(() => engine.putToUse(name, ...reading(source, options), choices));
}

/** @type {typeof api.signature} */
export const signature = (source, options) => putToUse('signature', source, options);

/** @type {typeof api.link} */
export const link = (modules, main, { steps = false } = {}) =>
  ask(() => engine.link(Object.entries(modules), main, steps));

/** @type {typeof api.constants} */
export const constants = (source, options) => putToUse('constants', source, options);

/** @type {typeof api.bindingTimes} */
export const bindingTimes = (source, options) => putToUse('binding_times', source, options);

/** @type {typeof api.firstify} */
export const firstify = (source, options) => putToUse('firstify', source, options);

/** @type {typeof api.shapes} */
export const shapes = (source, options) =>
  ask(() => engine.shapes(...reading(source, options), Boolean(options?.steps)));

/** @type {typeof api.regions} */
export const regions = (source, options) => {
  const rule = text('rule', options?.rule ?? 'full');
  return ask(() => engine.regions(...reading(source, options), rule, Boolean(options?.steps)));
};

/** @type {typeof api.run} */
export const run = (source, /** @type {api.Reading} */ options = {}) =>
  ask(() => engine.run(...reading(source, options)));

/** @type {typeof api.races} */
export const races = (source, /** @type {api.RaceOptions} */ options = {}) =>
  ask(() => engine.races(...reading(source, options), setting(options)));

/** @type {typeof api.sarif} */
export const sarif = (source, path, options) =>
  ask(() => engine.sarif(...reading(source, options), setting(options), text('path', path)));

/** @type {typeof api.drawLocation} */
export const drawLocation = (source, location, format, options) =>
  ask(() =>
    engine.drawLocation(
      text('source', source),
      setting(options),
      text('location', location),
      format,
    ),
  );

/** @type {typeof api.solve} */
export const solve = (graph, options) => engine.solve(text('graph', graph), budget(options));

/** @type {typeof api.path} */
export const path = (graph, from, to, options) => {
  const node = (/** @type {number} */ id) => BigInt(whole('a node', id, Number.MAX_SAFE_INTEGER));
  return ask(() => engine.path(text('graph', graph), node(from), node(to), budget(options)));
};
