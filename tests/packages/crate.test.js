// The crate, as `cargo package` and `cargo install --git` deliver it.

import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { beforeEach, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { FIGURE_1, FIGURE_1_FLOWS, output, ROOT, scratch, writtenFlows } from './support.js';

// Both builds share their dependencies, and keep them from one run to the next.
const TARGET = join(ROOT, 'target/packages');
const env = {
  ...process.env,
  CARGO_TARGET_DIR: TARGET,
  CARGO_PROFILE_DEV_OPT_LEVEL: '0',
  CARGO_PROFILE_DEV_DEBUG: 'false',
  CARGO_INCREMENTAL: '0',
};
const cargo = (cwd, words, input) => output('cargo', words.split(' '), { cwd, env, input });
const ANALYZE = 'analyze - --format json';

// Cargo would take an earlier run's build of the crate itself for fresh.
beforeEach(() => cargo(ROOT, 'clean --package labelflow'));

test('the packaged crate has its licences, and its example and command analyse figure 1', () => {
  cargo(ROOT, 'package --package labelflow --no-verify --allow-dirty');
  const [version] = cargo(ROOT, 'pkgid labelflow').match(/[^@#]+(?=\n)/);
  const folder = scratch();
  output('tar', ['-xzf', join(TARGET, `package/labelflow-${version}.crate`)], { cwd: folder });
  const crate = join(folder, readdirSync(folder)[0]);

  assert.ok(existsSync(join(crate, 'README.md')));
  for (const license of ['LICENSE-MIT', 'LICENSE-APACHE']) {
    assert.deepEqual(readFileSync(join(crate, license)), readFileSync(join(ROOT, license)));
  }
  assert.match(cargo(crate, 'run --locked --example closures'), /^cfl: L1->L3 L2->L4$/m);
  const report = JSON.parse(cargo(crate, `run --locked -- ${ANALYZE}`, FIGURE_1));
  assert.deepEqual(writtenFlows(report), FIGURE_1_FLOWS);
});

test('the command installs from a git address, and analyses figure 1', () => {
  // A repository of its own, so that what is tested is the work in hand and not the last commit.
  const [repository, home] = [scratch(), scratch()];
  const isSource = (file) =>
    !/^(\.git|dist|node_modules|target|test-results)$/.test(relative(ROOT, file));
  cpSync(ROOT, repository, { recursive: true, verbatimSymlinks: true, filter: isSource });
  const identity = '-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false';
  for (const words of ['init', 'add --all', `${identity} commit --no-verify --message=test`]) {
    output('git', words.split(' '), { cwd: repository });
  }

  const address = pathToFileURL(repository).href;
  cargo(home, `install --git ${address} labelflow --locked --debug --root .`);
  const printed = output(join(home, 'bin/labelflow'), ANALYZE.split(' '), { input: FIGURE_1 });
  assert.deepEqual(writtenFlows(JSON.parse(printed)), FIGURE_1_FLOWS);
});
