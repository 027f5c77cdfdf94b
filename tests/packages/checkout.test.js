// The repository, as Git for Windows checks it out and as the Pages workflow builds it.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { output, ROOT, repositoryOfWork, scratch } from './support.js';

const clone = scratch();
const asOnWindows = ['--config', 'core.autocrlf=true', '--config', 'core.symlinks=false'];
output('git', ['clone', ...asOnWindows, repositoryOfWork(), clone]);
const files = output('git', ['ls-files', '-z'], { cwd: clone }).split('\0').filter(Boolean);

test('a checkout with CRLF and without symbolic links has the same bytes', () => {
  assert.ok(files.includes('core/LICENSE-MIT'));
  const differs = (file) => !readFileSync(join(clone, file)).equals(readFileSync(join(ROOT, file)));
  assert.deepEqual(files.filter(differs), []);
});

test('every file has a name that Windows and macOS can hold', () => {
  const forbidden = /[<>:"\\|?*]|[. ](\/|$)|(^|\/)(con|prn|aux|nul|com\d|lpt\d)([./]|$)/i;
  // A whole path may have 260 characters, and the checkout's own folder needs some.
  assert.deepEqual(
    files.filter((file) => forbidden.test(file) || file.length > 160),
    [],
  );
  assert.equal(new Set(files.map((file) => file.toLowerCase())).size, files.length);
});

test('the Pages workflow takes its Rust from Cargo.toml', () => {
  const workflow = readFileSync(join(ROOT, '.github/workflows/pages.yml'), 'utf8');
  const [, pattern] = workflow.match(/version=\$\(sed -n 's\/(.*)\/\\1\/p' Cargo\.toml\)/);
  const line = new RegExp(pattern.replace(/\\([()])/g, '$1'), 'm');
  assert.match(readFileSync(join(ROOT, 'Cargo.toml'), 'utf8').match(line)[1], /^1\.\d+(\.\d+)?$/);
  assert.match(workflow, /rustup default "\$version"/);
});
