import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after } from 'node:test';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const FIGURE_1 = readFileSync(join(ROOT, 'tests/cases/core/closures.lf'), 'utf8');
export const FIGURE_1_FLOWS = ['L1->L3', 'L2->L4'];

/** An empty folder outside the checkout, which goes when the tests end. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'labelflow-'));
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

export function writtenFlows({ labels, flows }) {
  const written = new Set(labels.filter((label) => label.written).map((label) => label.name));
  const named = flows.filter(({ from, to }) => written.has(from) && written.has(to));
  return named.map(({ from, to }) => `${from}->${to}`);
}
