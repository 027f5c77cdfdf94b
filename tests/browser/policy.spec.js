// The site under a content security policy.

import { App } from './app.js';
import { test as base } from './course.js';
import { expect } from './harness.js';
import { COURSE_POLICY, SINGLE_FILE_POLICY, SITE_POLICY } from './policies.js';
import { serve } from './server.js';
import { builtLessons, Student } from './student.js';

const test = base.extend({
  // Serves the site with a policy, and lists what that blocks.
  under: async ({ page }, use) => {
    const [sites, blocked] = [[], []];
    await page.exposeFunction('noteBlock', (block) => blocked.push(block));
    await page.addInitScript(() =>
      addEventListener('securitypolicyviolation', ({ effectiveDirective, blockedURI }) =>
        window.noteBlock(`${effectiveDirective} ${blockedURI}`),
      ),
    );
    await use(async (policy, file = '') => {
      sites.push(await serve(undefined, '/', { 'Content-Security-Policy': policy }));
      return { app: new App(page, sites.at(-1).url + file), blocked };
    });
    for (const site of sites) await site.close();
  },
});

const inPage = (policy) => `<meta http-equiv="Content-Security-Policy" content="${policy}">`;

async function useEverything(app) {
  await app.open();
  await app.type('let id = \\a. a in id 1^A +^P 0');
  await app.expectFlows('A->P');
  await expect(app.page.locator('.cm-scroller')).toHaveCSS('display', 'flex');
  await expect(await app.panel('Compare')).toContainText('subtyping');
  expect((await app.download('File', 'PNG')).bytes.subarray(1, 4).toString()).toBe('PNG');
  await app.page.getByRole('link', { name: 'Tutorial' }).click();
  await app.page.getByRole('link', { name: 'Begin' }).click();
  await new Student(app).start('predict');
  await new Student(app).solve(builtLessons()[0].exercises[0]);
}

test.describe('with the offline copy', () => {
  test.use({ serviceWorkers: 'allow' });

  test("the manual's policy blocks nothing that the site does", async ({ page, under }) => {
    expect(SITE_POLICY).not.toMatch(/blob:|'unsafe-eval'|(script|style)-src [^;]*unsafe-inline/);
    const { app, blocked } = await under(SITE_POLICY);
    await useEverything(app);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    expect(blocked).toEqual([]);
  });
});

test("the manual's policy blocks nothing that the single file does", async ({ under }) => {
  const { app, blocked } = await under(SINGLE_FILE_POLICY, 'labelflow.html');
  await useEverything(app);
  expect(blocked).toEqual([]);
});

test("the manual's policies let a course page embed", async ({ under, course }) => {
  const { app, blocked } = await under(SITE_POLICY);
  const policy = COURSE_POLICY.replaceAll('https://example.org/labelflow/', app.url);
  const script = `<script src="${app.url}embed.js">1^A +^P 0</script>`;
  const [embed] = await course(inPage(policy) + script);
  await embed.expectFlows('A->P');
  expect(blocked).toEqual([]);
});

test('a policy that is only in the page, and allows nothing inline, works too', async ({
  app,
  page,
}) => {
  const policy = inPage("default-src 'self'; script-src 'self' 'wasm-unsafe-eval'");
  await page.route(app.url, async (route) => {
    const body = (await (await route.fetch()).text()).replace('<head>', `$&${policy}`);
    await route.fulfill({ body, contentType: 'text/html' });
  });
  await app.open();
  await app.type('1^A +^P 0');
  await app.expectFlows('A->P');
  await expect(page.locator('[data-node="A"]')).toBeInViewport();
  await expect(page.getByRole('alert')).toHaveCount(0);
});

for (const [directive, policy] of Object.entries({
  'script-src': "script-src 'self'",
  'connect-src': "connect-src 'none'",
  'worker-src': "worker-src 'none'",
})) {
  test(`a policy of ${policy} is named as the cause`, async ({ page, under }) => {
    const { app } = await under(policy);
    await page.goto(`${app.url}#code=1%5EA`);
    const alert = page.getByRole('alert').first();
    await expect(alert).toContainText(`security policy blocks part of labelflow (${directive})`);
    await expect(page.getByText('broke down')).toHaveCount(0);
  });
}

test('a policy that blocks all scripts is named as a cause', async ({ page, under }) => {
  const { app } = await under("script-src 'self'", 'labelflow.html');
  await page.goto(app.url);
  await expect(page.getByText('blocked by a security policy')).toBeVisible();
});

test('a course page whose policy blocks the frame shows the program and a link', async ({
  app,
  page,
  openCourse,
}) => {
  const listing = `<pre class="labelflow">1^A +^P 0</pre><script src="${app.url}embed.js"></script>`;
  await openCourse(inPage("frame-src 'none'") + listing);
  await expect(page.getByText('blocks the live example')).toBeVisible();
  await expect(page.locator('pre')).toHaveText('1^A +^P 0');
  await page.getByRole('link', { name: 'Open it in labelflow' }).click();
  await app.expectFlows('A->P');
});
