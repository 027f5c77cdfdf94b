// Records what a release's command answers, for core/tests/release/answers.rs to ask again.
//
//   node tests/release/record-answers.js BINARY tests/release/RELEASE
//
// Each input gets a file of JSON lines. The first holds the input, and each of the others a command
// with its exit status and its answer. `same` lists the fields of the answer that are left out
// because they are as they last were in the file.

import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [binary, release] = process.argv.slice(2);
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** `ask` records a command and gives its answer. */
function askAboutProgram(ask) {
  const { labels, columns, rows } = ask('compare -');
  ask('run -');
  ask('races -');

  // Of the pairs with written names, one that few analyses find tells them apart best.
  const written = rows.filter((row) => row.written);
  const candidates = written.length > 0 ? written : rows;
  const real = candidates.findLast((row) => row.ran);
  const [rarest] = candidates.toSorted((one, other) => one.found_by.length - other.found_by.length);
  const pair = ({ from, to } = { from: 'A', to: 'P' }) => `${from} ${to}`;
  const { line, column } = labels.findLast(({ role }) => role === 'destructor') ?? labels[0] ?? {};

  // A program that does not parse has no columns.
  for (const { analysis } of columns.length > 0 ? columns : [{ analysis: 'cfl' }]) {
    // Asking `closure` for types is an error.
    ask(`analyze - -a ${analysis} --steps${analysis === 'closure' ? '' : ' --types'}`);
    ask(`why - ${pair(rarest)} -a ${analysis}`);
    ask(`reaching - ${line ?? 1}:${column ?? 1} -a ${analysis}`);
  }
  for (const analysis of real ? ['cfl', 'copy'] : []) {
    ask(`why - ${pair(real)} -a ${analysis} --unfold 1`);
  }
}

function askAboutGraph(ask) {
  ask('solve -');
  ask('solve - --reach 0 3 --reach 0 4 --reach 1 1');
  ask('solve - --reach 0 99');
}

function record(input, askAll) {
  const lines = [{ input }];
  const latest = new Map();
  askAll((command) => {
    const words = [...command.split(' '), '--format', 'json'];
    const { status, stdout, stderr, error } = spawnSync(binary, words, { input, encoding: 'utf8' });
    if (!stdout) throw error ?? new Error(`${command}: ${stderr}`);
    const line = { command, exit: status, same: [], answer: {} };
    const answer = JSON.parse(stdout);
    for (const [field, value] of Object.entries(answer)) {
      if (latest.get(field) === JSON.stringify(value)) line.same.push(field);
      else line.answer[field] = value;
      latest.set(field, JSON.stringify(value));
    }
    lines.push(line);
    return answer;
  });
  return lines.map((line) => `${JSON.stringify(line)}\n`).join('');
}

for (const folder of [here('../cases'), here('inputs')]) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => /\.(lf|dig)$/.test(name));
  for (const name of names) {
    const input = readFileSync(join(folder, name), 'utf8');
    const fixture = join(release, 'answers', `${name}.jsonl`);
    mkdirSync(dirname(fixture), { recursive: true });
    writeFileSync(fixture, record(input, name.endsWith('.dig') ? askAboutGraph : askAboutProgram));
  }
}
