import { test as base, expect } from '@playwright/test';
import { App } from './app.js';
import { serve } from './server.js';

export { EXAMPLES, program } from './app.js';
export { expect };

export const test = base.extend({
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from here.
    async ({}, use) => {
      const site = await serve();
      await use(site);
      await site.close();
    },
    { scope: 'worker' },
  ],

  // Every test also checks that the page throws nothing and asks no other host for anything.
  app: async ({ page, site }, use) => {
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.stack ?? String(error)));
    page.on('request', (request) => {
      const { protocol, hostname } = new URL(request.url());
      if (protocol.startsWith('http') && hostname !== '127.0.0.1') faults.push(request.url());
    });
    await use(new App(page, site.url));
    expect(faults).toEqual([]);
  },
});
