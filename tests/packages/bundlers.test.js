// The npm package in real bundlers, each with its default settings, and then in Chromium.

import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { promisify } from 'node:util';
import { chromium } from '@playwright/test';
import * as vite6 from 'vite6';
import * as vite7 from 'vite7';
import webpack from 'webpack';
import { chromiumOptions } from '../browser/browsers.js';
import { serve } from '../browser/server.js';
import { FIGURE_1, FIGURE_1_FLOWS, npmProject, writtenFlows } from './support.js';

const project = npmProject();
const browser = await chromium.launch(chromiumOptions());
after(() => browser.close());

// As the first release is used: imported, and called at once.
const ANALYZE = `import { analyze } from 'labelflow';
const report = analyze(${JSON.stringify(FIGURE_1)});`;
const html = (script) => `<!doctype html><title>Test</title><script ${script}></script>`;
const files = {
  'worker.js': `${ANALYZE} postMessage(report);`,
  'main.js': `${ANALYZE}
const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
worker.onmessage = ({ data }) => window.deliver([report, data]);
worker.onerror = ({ message }) => reportError(new Error(\`in the worker: \${message}\`));`,
  'index.html': html('type="module" src="./main.js"'),
};
for (const [name, text] of Object.entries(files)) writeFileSync(join(project, name), text);

/** The page and its worker must both analyse figure 1. */
async function assertAnalyses({ url, close }) {
  const page = await browser.newPage();
  try {
    const reports = await new Promise((resolve, reject) => {
      page.on('pageerror', reject);
      page.on('requestfailed', (request) => reject(new Error(`${request.url()} failed`)));
      page
        .exposeFunction('deliver', resolve)
        .then(() => page.goto(url))
        .catch(reject);
    });
    assert.deepEqual(reports.map(writtenFlows), [FIGURE_1_FLOWS, FIGURE_1_FLOWS]);
  } finally {
    await page.close();
    await close();
  }
}

const patient = { timeout: 180_000 };

for (const vite of [vite6, vite7]) {
  const settings = { root: project, configFile: false, logLevel: 'error' };

  test(`it works in the development server of Vite ${vite.version}`, patient, async () => {
    const server = await vite.createServer({
      ...settings,
      cacheDir: `node_modules/.vite-${vite.version}`,
      server: { host: '127.0.0.1', port: 0 },
    });
    await server.listen();
    await assertAnalyses({ url: server.resolvedUrls.local[0], close: () => server.close() });
  });

  test(`it works in a build by Vite ${vite.version}`, patient, async () => {
    await vite.build({ ...settings, base: './' });
    await assertAnalyses(await serve(join(project, 'dist')));
  });
}

test(`it works in a build by webpack ${webpack.version}`, patient, async () => {
  const path = join(project, 'packed');
  const settings = { mode: 'production', context: project, entry: './main.js', output: { path } };
  const built = await promisify(webpack)(settings);
  assert.ok(!built.hasErrors(), built.toString());
  writeFileSync(join(path, 'index.html'), html('src="main.js"'));
  await assertAnalyses(await serve(path));
});
