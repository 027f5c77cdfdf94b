// Uses the site in dist/, and records its links and what it stores for tests/browser/release.spec.js.
//
//   node tests/release/record-site.js tests/release/RELEASE

import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium, expect } from '@playwright/test';
import { App, EXAMPLES } from '../browser/app.js';
import { chromiumOptions } from '../browser/browsers.js';
import { ROOT, serve } from '../browser/server.js';
import { editor, flows, observe, program } from './observe.js';

const IDENTITY = 'let id = λa. a in // 😀 &view=focus # 100%\n(id 1^A +^P 0, id 2^B +^Q 0)';

const site = await serve();
const browser = await chromium.launch(chromiumOptions());

/** Runs `use` in a browser profile of its own. */
async function visit(address, use) {
  const page = await browser.newPage({ serviceWorkers: 'block' });
  await page.goto(site.url + address);
  const app = new App(page, site.url);
  await page.locator('[data-node]').first().waitFor();
  await app.settled();
  const result = await use(app, page);
  await page.close();
  return result;
}

async function inTurn(items, record) {
  const entries = [];
  for (const item of items) entries.push([item, await record(item)]);
  return Object.fromEntries(entries);
}

const stored = (page) =>
  page.evaluate(() => ({
    localStorage: { ...localStorage },
    sessionStorage: { ...sessionStorage },
  }));

const code = `#code=${encodeURIComponent(IDENTITY)}`;
const shared = await visit(code, async (app, page) => {
  const share = async () => {
    await app.button('Share').click();
    const text = (name) => page.getByRole('textbox', { name }).inputValue();
    const [link, snippet] = [await text('Link'), await text('Embed snippet')];
    await page.keyboard.press('Escape');
    return { fragment: new URL(link).hash, snippet };
  };
  const plain = await share();
  await app.choose('Analysis', 'subtyping');
  await app.button('All').click();
  await app.settled();
  await app.button('Back').click();
  return { plain, detailed: await share() };
});

const links = await inTurn(
  [
    '#code=1%5EA%20%2B%5EB%202',
    '#code=1%5EA+%5EB%202&unknown=ignored',
    `${code}&analysis=equality&view=focus&step=0`,
    '#example=identity&analysis=subtyping&view=all&step=3',
    shared.plain.fragment,
    shared.detailed.fragment,
  ],
  (fragment) => visit(fragment, (_, page) => observe(page)),
);

const examples = await inTurn(EXAMPLES, (name) =>
  visit(`#example=${name}`, async (_, page) => ({
    program: await program(page),
    flows: await flows(page),
  })),
);

const lessonFiles = readdirSync(join(ROOT, 'www/lessons'));
const lessons = await inTurn(
  lessonFiles.map((file) => file.replace(/^\d+-|\.md$/g, '')),
  (name) =>
    visit(`?tutorial#${name}`, async (_, page) => ({
      title: await page.getByRole('heading', { level: 1 }).textContent(),
      exercises: await page
        .locator('[data-exercise]')
        .evaluateAll((all) => all.map((each) => each.dataset.exercise)),
    })),
);

const drafts = await visit('', async (app, page) => {
  await app.type('1^Older +^Use 0');
  await app.visit('example=identity');
  await app.type(IDENTITY);
  await app.choose('Analysis', 'subtyping');
  const newest = { program: await program(page), flows: await flows(page) };
  return { ...(await stored(page)), newest, older: '1^Older +^Use 0' };
});

const theme = await visit('', async (app, page) => {
  await app.menu('More', 'Dark theme');
  return { localStorage: (await stored(page)).localStorage };
});

const progress = await visit('?tutorial#subtyping', async (app, page) => {
  const edits = {
    first: '1^First +^Example 0',
    second: '2^Second +^Example 0',
    exercise: 'let f = λ^F a. a in let g = λ^G b. b in let mine = [f, g] in f @^Call 0',
  };
  await app.type(edits.first);
  await app.button('Try it').click();
  await app.type(edits.second);
  await app.button('Start the exercise').click();
  await editor(page).waitFor();
  await app.type(edits.exercise);
  await app.button('Check').click();
  await expect(page.getByText('Solved', { exact: true })).toBeVisible();
  return { localStorage: (await stored(page)).localStorage, lesson: 'subtyping', edits };
});

const snippet = {
  html: shared.detailed.snippet.replace(site.url, 'https://example.org/labelflow/'),
  link: shared.detailed.fragment,
};
const record = { links, snippet, drafts, theme, progress, examples, lessons };
writeFileSync(join(process.argv[2], 'site.json'), `${JSON.stringify(record, null, 2)}\n`);
await Promise.all([browser.close(), site.close()]);
