// Drives Chromium for the benchmark. Each line of input is a job in JSON, and gets a line back.

import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from '@playwright/test';
import { build } from 'esbuild';
import { chromiumOptions } from '../tests/browser/browsers.js';
import { editLatencies } from '../tests/browser/latency.js';
import { ROOT, serve } from '../tests/browser/server.js';

// The bindings import the page's glue by names that only a bundler resolves.
const folder = join(ROOT, 'target/bindings');
const [input, outfile] = [join(folder, 'labelflow.js'), join(folder, 'bench.js')];
await build({ entryPoints: [input], outfile, bundle: true, format: 'esm', logLevel: 'error' });

const [site, bindings] = [await serve(), await serve(folder)];
const browser = await chromium.launch(chromiumOptions());

/** Loads the site's own Wasm module into a page, where the processor time of its thread is known. */
async function openEngine() {
  const page = await browser.newPage();
  await page.goto(`${bindings.url}bench.js`);
  const engine = await page.evaluateHandle(async () => {
    const engine = await import(location.href);
    await engine.default({ module_or_path: 'labelflow_bg.wasm' });
    return engine;
  });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable');
  const now = async () => {
    const { metrics } = await devtools.send('Performance.getMetrics');
    return 1000 * (metrics.find(({ name }) => name === 'ThreadTime')?.value ?? Number.NaN);
  };

  /** @param {{ name: string, text: string }} job */
  return async (job) => {
    // The text is sent to the page before the clock starts.
    const held = await page.evaluateHandle((job) => job, job);
    const start = await now();
    const count = await engine.evaluate((engine, { name, text }) => engine[name](text), held);
    const milliseconds = (await now()) - start;
    await held.dispose();
    return { milliseconds, count };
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
