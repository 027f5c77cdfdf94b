// The tarball of `cargo xtask npm`, installed in a project of its own.

import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { chromium } from '@playwright/test';
import { chromiumOptions } from '../browser/browsers.js';
import { serve } from '../browser/server.js';
import { FIGURE_1, FIGURE_1_FLOWS, npmProject, output, ROOT, writtenFlows } from './support.js';

const project = npmProject();
const write = (name, text) => writeFileSync(join(project, name), text);
const node = (...words) => output(process.execPath, words, { cwd: project });
const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
const compile = (...files) => node(tsc, '--strict', '--noEmit', '--module', 'nodenext', ...files);

write('entry.js', "export * from 'labelflow';");
const labelflow = await import(pathToFileURL(join(project, 'entry.js')));

const GRAPH = '1 3 call_i 7\n2 3 call_i 8\n3 4 a\n4 5 ret_i 7';

/** Types that accept `answers` have every field that they have, and no other. */
function typeCheck(answers) {
  const lines = answers.map(
    ([name, answer]) => `(${JSON.stringify(answer)}) satisfies ReturnType<typeof api.${name}>;`,
  );
  const names = Object.keys(labelflow).map((name) => `${name}: 0`);
  lines.push(`({ ${names} }) satisfies Record<keyof typeof api, 0>;`);
  write('answers.ts', ["import * as api from 'labelflow';", ...new Set(lines)].join('\n'));
  compile('answers.ts');
}

test('it analyses figure 1 in Node', () => {
  assert.deepEqual(writtenFlows(labelflow.analyze(FIGURE_1)), FIGURE_1_FLOWS);
  assert.equal(writtenFlows(labelflow.analyze(FIGURE_1, { analysis: 'universal' })).length, 4);
  assert.equal(labelflow.why(FIGURE_1, 'L1', 'L4').outcome, 'clash');
  assert.match(labelflow.draw(FIGURE_1, 'dot'), /digraph/);
  assert.equal(labelflow.path(GRAPH, 1, 5).length, 3);
  assert.equal(labelflow.path(GRAPH, 2, 5), null);
});

test('it analyses figure 1 in a browser, with no bundler', async () => {
  write('index.html', '<!doctype html><title>Test</title>');
  const [site, browser] = [await serve(project), await chromium.launch(chromiumOptions())];
  try {
    const page = await browser.newPage();
    await page.goto(site.url);
    const report = await page.evaluate(
      async (source) => (await import('./node_modules/labelflow/browser.js')).analyze(source),
      FIGURE_1,
    );
    assert.deepEqual(writtenFlows(report), FIGURE_1_FLOWS);
  } finally {
    await Promise.all([browser.close(), site.close()]);
  }
});

test('the example in its README prints what it says', () => {
  const readme = readFileSync(join(project, 'node_modules/labelflow/README.md'), 'utf8');
  const [, example] = readme.match(/```js\r?\n(.*?)```/s);
  write('example.js', example);
  assert.deepEqual(node('example.js').trim().split('\n'), example.match(/(?<=; \/\/ ).*/g));
});

test('misuse is an error that says what is wrong, and does no lasting harm', () => {
  const { analyze, draw, LabelflowError, path, unfold, why } = labelflow;
  assert.throws(() => analyze(Buffer.from('1')), /source must be a string/);
  assert.throws(() => analyze('1', 'let'), /options must be/);
  assert.throws(() => analyze('1', { analysis: 'best' }), RangeError);
  assert.throws(() => draw('1', 'png'), /svg, dot or tikz/);
  assert.throws(() => unfold('1', -1), RangeError);
  assert.throws(() => path(GRAPH, 1, 99), LabelflowError);
  assert.throws(() => path(GRAPH, 1, 5, { budget: 0 }), /units of work/);
  assert.notEqual(path(GRAPH, 1, 5, { budget: 1 }), null);
  assert.throws(
    () => why(FIGURE_1, 'L1', 'L9'),
    (error) => error.diagnostic.code === 'label',
  );
  assert.equal(analyze('('.repeat(200_000)).diagnostics[0].code, 'limit');
  assert.equal(analyze(`${'('.repeat(200)}1${')'.repeat(200)}`).status, 'ok');
  assert.deepEqual(writtenFlows(analyze(FIGURE_1)), FIGURE_1_FLOWS);
});

test('its types are those of its answers, on every case', () => {
  const answers = [];
  const ask = (name, ...words) => {
    const answer = labelflow[name](...words);
    answers.push([name, answer]);
    return answer;
  };
  const cases = join(ROOT, 'tests/cases');
  const files = readdirSync(cases, { recursive: true }).filter((file) => file.endsWith('.lf'));
  const stuck = ['let l = newlock in acquire l; acquire l', 'release newlock'];
  const warned = 'let x = ref 0 in fork (\\u. x := 1); x := 2';
  assert.equal(labelflow.races(warned).diagnostics[0].severity, 'warning');
  for (const source of [
    ...files.map((file) => readFileSync(join(cases, file), 'utf8')),
    ...stuck,
    warned,
  ]) {
    ask('run', source);
    ask('races', source);
    if (source.length < 200) ask('regions', source, { rule: 'naive', steps: true });
    ask('shapes', source, { steps: source.length < 100 });
    const { rows, columns } = ask('compare', source);
    if (ask('analyze', source).status === 'error') continue;
    ask('types', source);
    ask('reaching', source, 2, 5);
    ask('arrows', source);
    const flow = rows.findLast((row) => row.written);
    for (const { analysis } of flow ? columns.filter(({ error }) => !error) : []) {
      const { path } = ask('why', source, flow.from, flow.to, { analysis });
      const summary = path.find((hop) => hop.kind === 'summary');
      if (summary) ask('unfold', source, summary.edge, { analysis });
    }
  }
  const callbacks = readFileSync(join(ROOT, 'www/examples/callbacks.ml'), 'utf8');
  const ml = { language: 'ml' };
  assert.equal(ask('run', callbacks, ml).output, '666');
  assert.deepEqual(ask('signatures', callbacks, ml)[0], ['on_key', 'int -> int']);
  assert.equal(ask('suggestMarks', callbacks, ml)[0].name, 'callback');
  assert.equal(ask('analyze', 'let x = lazy 1', ml).diagnostics[0].code, 'unsupported');
  assert.throws(() => labelflow.races('1', { language: 'cobol' }), RangeError);
  for (const name of ['counters', 'accounts', 'workers']) {
    ask('races', readFileSync(join(ROOT, `www/examples/${name}.c`), 'utf8'), { language: 'c' });
  }
  ask('solve', GRAPH);
  ask('solve', 'no graph');
  ask('path', GRAPH, 1, 5);
  typeCheck(answers);

  const surplus = { ...labelflow.solve(GRAPH), surplus: 1 };
  assert.throws(() => typeCheck([['solve', surplus]]), /surplus/);
});

test('it has the further analyses, and puts them to use', () => {
  const source =
    'let id = \\a. a in let n = id 1^A in let idle = \\b. b in (n +^P 0, id ... +^Q 0)';
  const answers = [];
  const ask = (name, ...words) => {
    answers.push([name, labelflow[name](...words)]);
    return answers.at(-1)[1];
  };
  assert.equal(ask('analyze', source, { analysis: '1cfa' }).unreached.length, 1);
  assert.equal(ask('analyze', '(1 2).1', { analysis: 'dynamic' }).checks[0].may_fail, true);
  assert.equal(ask('why', source, 'A', 'Q', { analysis: '1cfa' }).outcome, 'broken');
  assert.equal(ask('compare', source, { with: ['exact'] }).columns[7].analysis, 'exact');
  assert.match(ask('constants', source, { steps: true }).program, /\(1 \+\^P 0/);
  assert.deepEqual(ask('bindingTimes', source).residual, ['Q']);
  assert.deepEqual(ask('bindingTimes', 'n +^P 1', { static: ['n'] }).residual, []);
  assert.equal(ask('firstify', source).tests, 0);
  const [id, main] = ['\\x. x', 'id 1^A +^P 0'].map((text) => ask('signature', text));
  assert.deepEqual(writtenFlows(ask('link', { id }, main)), ['A->P']);
  assert.equal(ask('link', { id }, main, { steps: true }).steps.at(-1).rule, 'Cross');
  assert.equal(ask('link', {}, main).diagnostics[0].code, 'unbound');
  typeCheck(answers);
  assert.throws(() => labelflow.link({ id: 1 }, main), RangeError);
  assert.throws(() => labelflow.compare(source, { with: ['best'] }), RangeError);
  assert.throws(() => labelflow.constants(source, { clone: 'yes' }), RangeError);
});

test('it checks C, with macros and headers', () => {
  const source = `#include "state.h"
void *add(void *unused) { LOCK; hits++; return 0; }
int main() { pthread_t t; for (;;) pthread_create(&t, 0, add, 0); }`;
  const options = (LOCK) => ({
    language: 'c',
    defines: { LOCK },
    headers: { 'state.h': 'int hits; pthread_mutex_t m;' },
  });
  const hits = (lock) =>
    labelflow.races(source, options(lock)).locations.find((it) => it.text === 'hits');
  assert.deepEqual([hits('').race, hits('').file], [true, 'state.h']);
  assert.equal(hits('pthread_mutex_lock(&m)').race, false);
  const { results } = labelflow.sarif(source, 'add.c', options('')).runs[0];
  assert.match(JSON.stringify(results), /"uri":"add\.c"/);
  assert.match(labelflow.drawLocation(source, 'hits', 'dot', options('')), /^digraph/m);
  assert.throws(() => labelflow.drawLocation(source, 'none', 'svg', options('')), /none/);
  assert.throws(() => labelflow.races(source, { language: 'c', defines: 1 }), RangeError);
  assert.equal(labelflow.analyze(source, { language: 'c' }).diagnostics[0].code, 'unsupported');
});

test('it keeps the types of every release', () => {
  cpSync(join(ROOT, 'tests/release'), join(project, 'release'), { recursive: true });
  const files = readdirSync(join(project, 'release'), { recursive: true });
  const consumers = files.filter((file) => file.endsWith('consumer.ts'));
  assert.notDeepEqual(consumers, []);
  compile(...consumers.map((file) => join('release', file)));
});
