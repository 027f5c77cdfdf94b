// Drives Chromium for the benchmark. Each line of input is a job in JSON, and gets a line back.

import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from '@playwright/test';
import { chromiumOptions } from '../tests/browser/browsers.js';
import { editLatencies, ownProgramLatencies } from '../tests/browser/latency.js';
import { ROOT, serve } from '../tests/browser/server.js';

const [site, bindings] = [await serve(), await serve(join(ROOT, 'target/bindings'))];
const browser = await chromium.launch(chromiumOptions());

/** @typedef {{ question: string, text: string, repeats: number, afresh?: boolean }} Job */

/** Loads the site's own engine into a page, where the processor time of its thread is known. */
async function openEngine() {
  const page = await browser.newPage();
  await page.goto(`${bindings.url}engine.js`);
  const engine = await page.evaluateHandle(async () => {
    const { default: init, answerSize } = await import(location.href);
    return { answerSize, memory: (await init({ module_or_path: 'engine_bg.wasm' })).memory };
  });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable');
  const now = async () => {
    const { metrics } = await devtools.send('Performance.getMetrics');
    return 1000 * (metrics.find(({ name }) => name === 'ThreadTime')?.value ?? Number.NaN);
  };

  /** @param {Job} job */
  const ask = async (job) => {
    // The text is sent to the page before the clock starts.
    const held = await page.evaluateHandle(
      (job) => ({ ...job, text: new TextEncoder().encode(job.text) }),
      job,
    );
    const start = await now();
    const answer = await engine.evaluate(({ answerSize, memory }, { question, text, repeats }) => {
      const counts = Array.from({ length: repeats }, () => answerSize(question, text));
      return { count: counts[0], megabytes: memory.buffer.byteLength / 1e6 };
    }, held);
    const milliseconds = (await now()) - start;
    await held.dispose();
    return { ...answer, milliseconds };
  };
  return { ask, close: () => page.close() };
}

/**
 * In a page of its own, so that no memory is in hand and no code has been optimised.
 * @param {Job} job
 */
async function askAfresh(job) {
  const engine = await openEngine();
  return engine.ask(job).finally(engine.close);
}

/** @param {string} job `edits`, or `own program` */
async function timeEdits(job) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  const measure = job === 'edits' ? editLatencies : ownProgramLatencies;
  return measure(page, site.url).finally(() => page.close());
}

try {
  const { ask } = await openEngine();
  for await (const line of createInterface({ input: process.stdin })) {
    const job = JSON.parse(line);
    const answer = typeof job === 'string' ? timeEdits(job) : (job.afresh ? askAfresh : ask)(job);
    console.log(JSON.stringify(await answer));
  }
} finally {
  await browser.close();
  await Promise.all([site.close(), bindings.close()]);
}
