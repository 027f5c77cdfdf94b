import { mkdirSync, writeFileSync } from 'node:fs';
import { App } from './app.js';
import { test as base, expect } from './harness.js';
import { serve } from './server.js';

export const test = base.extend({
  // Opens a course page on another origin.
  openCourse: async ({ page }, use, info) => {
    const folder = info.outputPath('course');
    mkdirSync(folder, { recursive: true });
    const host = await serve(folder, '/notes/');
    await use(async (body) => {
      writeFileSync(
        `${folder}/index.html`,
        `<!doctype html><meta charset="utf-8"><title>Notes</title>${body}`,
      );
      await page.goto(host.url);
    });
    await host.close();
  },

  // The same, and gives its embeds once each has been seen.
  course: async ({ page, openCourse }, use) => {
    await use(async (body) => {
      await openCourse(body);
      const embeds = [];
      for (const frame of await page.locator('iframe').elementHandles()) {
        await frame.scrollIntoViewIfNeeded();
        embeds.push(new App(await frame.contentFrame()));
        await expect(embeds.at(-1).page.locator('.embed')).toBeVisible();
      }
      return embeds;
    });
  },
});
