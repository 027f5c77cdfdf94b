import { defineConfig } from '@playwright/test';
import { chromiumOptions } from './tests/browser/browsers.js';

// The tests run on dist/: `cargo xtask build` first. The waits are long only for busy machines.
export default defineConfig({
  testDir: 'tests/browser',
  forbidOnly: Boolean(process.env.CI),
  workers: 1,
  // A second try would hide a flaky test.
  retries: 0,
  timeout: 180_000,
  expect: { timeout: 30_000 },
  reporter: 'list',
  use: {
    actionTimeout: 30_000,
    viewport: { width: 1366, height: 768 },
    // It would hide requests from the tests. offline.spec.js allows it.
    serviceWorkers: 'block',
    launchOptions: chromiumOptions(),
  },
});
