// The benchmark's hands in Chromium. Each line of input is a job in JSON, and gets a line back.

import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from '@playwright/test';
import { chromiumOptions } from '../tests/browser/browsers.js';
import { editLatencies } from '../tests/browser/latency.js';
import { ROOT, serve } from '../tests/browser/server.js';

/** @typedef {{ name: string, question: unknown, other: unknown }} Job */

const [site, bindings] = [await serve(), await serve(join(ROOT, 'target/bindings'))];
const browser = await chromium.launch(chromiumOptions());

/** Loads the site's own Wasm module into a page, where the processor time of its thread is known. */
async function openEngine() {
  const page = await browser.newPage();
  await page.goto(`${bindings.url}labelflow.js`);
  const answer = await page.evaluateHandle(async () => {
    const engine = await import(location.href);
    await engine.default({ module_or_path: 'labelflow_bg.wasm' });
    return engine.answer;
  });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable');
  const now = async () => {
    const { metrics } = await devtools.send('Performance.getMetrics');
    return 1000 * (metrics.find(({ name }) => name === 'ThreadTime')?.value ?? Number.NaN);
  };

  /** @param {Job} job */
  return async (job) => {
    const held = await page.evaluateHandle((job) => job, job);
    // The engine remembers its last answer, so another question comes first.
    await answer.evaluate((answer, job) => void answer(job.name, job.other, () => {}), held);
    const start = await now();
    const result = await answer.evaluate((f, job) => f(job.name, job.question, () => {}), held);
    const milliseconds = (await now()) - start;
    await held.dispose();
    return { milliseconds, result };
  };
}

async function timeEdits() {
  return editLatencies(await browser.newPage({ viewport: { width: 1366, height: 768 } }), site.url);
}

try {
  const ask = await openEngine();
  for await (const line of createInterface({ input: process.stdin })) {
    const job = JSON.parse(line);
    console.log(JSON.stringify(await (job === 'edits' ? timeEdits() : ask(job))));
  }
} finally {
  await browser.close();
  await Promise.all([site.close(), bindings.close()]);
}
