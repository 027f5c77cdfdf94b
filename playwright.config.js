import { defineConfig } from '@playwright/test';
import { chromiumOptions, firefoxPath } from './tests/browser/browsers.js';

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
  },
  projects: [
    { name: 'chromium', testIgnore: 'webkit.spec.js', use: { launchOptions: chromiumOptions() } },
    {
      name: 'firefox',
      testMatch: /\b(editing|stepping|panels|annotating|races|arrows|own-program|tutorial)\.spec/,
      // Only Chromium can be made to act as a phone, or to prefer a theme or less motion.
      grepInvert: /@emulated/,
      use: {
        browserName: 'firefox',
        // Mozilla's own build, by WebDriver BiDi. Playwright 1.65 sends a command that ESR 153 lacks.
        channel: 'moz-firefox',
        launchOptions: {
          executablePath: firefoxPath,
          firefoxUserPrefs: { 'ui.prefersReducedMotion': 1 },
        },
      },
    },
    // Only Linux has the driver for WebKit.
    ...(process.platform === 'linux' ? [{ name: 'webkit', testMatch: 'webkit.spec.js' }] : []),
  ],
});
