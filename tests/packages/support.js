import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { after } from 'node:test';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const FIGURE_1 = readFileSync(join(ROOT, 'tests/cases/core/closures.lf'), 'utf8');
export const FIGURE_1_FLOWS = ['L1->L3', 'L2->L4'];

/** An empty folder outside the checkout, which goes when the tests end. */
export function scratch() {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'labelflow-')));
  after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** What a program prints. It must succeed. */
export function output(program, words, options) {
  // On Windows, npm is a batch file.
  const shell = process.platform === 'win32' && program === 'npm';
  try {
    return execFileSync(program, words, { encoding: 'utf8', stdio: 'pipe', shell, ...options });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout?.slice(0, 4000)}`);
  }
}

/** A project of its own, with the tarball of `cargo xtask npm` installed. */
export function npmProject() {
  const project = scratch();
  const tarball = readdirSync(join(ROOT, 'target/npm')).find((name) => name.endsWith('.tgz'));
  copyFileSync(join(ROOT, 'target/npm', tarball), join(project, tarball));
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  output('npm', ['install', '--offline', '--no-audit', '--no-fund', `./${tarball}`], {
    cwd: project,
  });
  return project;
}

/** A repository of its own, so that what is tested is the work in hand and not the last commit. */
export function repositoryOfWork() {
  const repository = scratch();
  const isSource = (file) =>
    !/^(\.git|dist|node_modules|(fuzz.)?target|fuzz.corpus|test-results)$/.test(
      relative(ROOT, file),
    );
  cpSync(ROOT, repository, { recursive: true, verbatimSymlinks: true, filter: isSource });
  const identity = '-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false';
  for (const words of ['init', 'add --all', `${identity} commit --no-verify --message=test`]) {
    output('git', words.split(' '), { cwd: repository });
  }
  return repository;
}

export function writtenFlows({ labels, flows }) {
  const written = new Set(labels.filter((label) => label.written).map((label) => label.name));
  const named = flows.filter(({ from, to }) => written.has(from) && written.has(to));
  return named.map(({ from, to }) => `${from}->${to}`);
}
