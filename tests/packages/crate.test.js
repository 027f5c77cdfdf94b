// The crate, as `cargo package` and `cargo install --git` deliver it.

import assert from 'node:assert/strict';
import { appendFileSync, copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import {
  FIGURE_1,
  FIGURE_1_FLOWS,
  output,
  ROOT,
  repositoryOfWork,
  scratch,
  writtenFlows,
} from './support.js';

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
const clean = () => cargo(ROOT, 'clean --package labelflow');

test('the packaged crate', async (t) => {
  clean();
  cargo(ROOT, 'package --package labelflow --no-verify --allow-dirty');
  const [version] = cargo(ROOT, 'pkgid labelflow').match(/[^@#]+(?=\n)/);
  const folder = scratch();
  // GNU tar would take the `C:` of a path for a host.
  const input = readFileSync(join(TARGET, `package/labelflow-${version}.crate`));
  output('tar', ['-xzf', '-'], { cwd: folder, input });
  const crate = join(folder, readdirSync(folder)[0]);

  await t.test('has its licences, and its example and command analyse figure 1', () => {
    assert.ok(existsSync(join(crate, 'README.md')));
    for (const license of ['LICENSE-MIT', 'LICENSE-APACHE']) {
      assert.deepEqual(readFileSync(join(crate, license)), readFileSync(join(ROOT, license)));
    }
    assert.match(cargo(crate, 'run --locked --example closures'), /^cfl: L1->L3 L2->L4$/m);
    const report = JSON.parse(cargo(crate, `run --locked -- ${ANALYZE}`, FIGURE_1));
    assert.deepEqual(writtenFlows(report), FIGURE_1_FLOWS);
  });

  // An example sees the crate as a dependent does, and needs no second build of it.
  await t.test('answers the deepest input on a stack of 1 MB, unoptimised', () => {
    copyFileSync(join(ROOT, 'tests/packages/deep.rs'), join(crate, 'examples/deep.rs'));
    // A packaged manifest lists its examples, and finds no others.
    appendFileSync(join(crate, 'Cargo.toml'), '\n[[example]]\nname = "deep"\n');
    assert.equal(cargo(crate, 'run --locked --example deep').trim(), 'done');
  });
});

test('the command installs from a git address, and analyses figure 1', () => {
  clean();
  const [address, home] = [pathToFileURL(repositoryOfWork()).href, scratch()];
  cargo(home, `install --git ${address} labelflow --locked --debug --root .`);
  const printed = output(join(home, 'bin/labelflow'), ANALYZE.split(' '), { input: FIGURE_1 });
  assert.deepEqual(writtenFlows(JSON.parse(printed)), FIGURE_1_FLOWS);
});
