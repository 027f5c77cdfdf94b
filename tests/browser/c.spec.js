import { readFileSync } from 'node:fs';
import { expect, test } from './harness.js';

const PASTED = `#include <pthread.h>
int total, spare; pthread_mutex_t m;
void *add(void *p) { *(int *)p += 1; pthread_mutex_lock(&m); spare++; pthread_mutex_unlock(&m); }
int main() { pthread_t t; for (;;) pthread_create(&t, NULL, add, &total); }`;

const isC = (page) => expect(page.locator('.source-tools .language')).toHaveText('C');

test('nothing for C is fetched until pasted C is offered its language', async ({
  app,
  page,
  context,
}) => {
  const fetched = [];
  context.on('request', (request) => fetched.push(request.url()));
  await app.visit();
  await app.type(PASTED);
  await expect(app.button('Read it as C')).toBeVisible();
  expect(fetched.join()).not.toMatch(/assets\/c-/);
  await app.button('Read it as C').click();
  await isC(page);
  await expect(page.locator('[data-location=total]')).toHaveAttribute('data-verdict', 'race');
  await expect(page.locator('.ring.racing')).toHaveText(['*(int *)p += 1']);
  await expect(page.getByRole('tab')).toHaveText(['Races']);
  expect(fetched.join()).toMatch(/assets\/c-/);

  await page.reload();
  await isC(page);
  await app.settled();
  await app.button('Share').click();
  const link = await page.locator('dialog input.link').first().inputValue();
  const other = await context.newPage();
  await other.goto(link.replace('#', '?embed#'));
  await expect(other.locator('.figure-question')).toHaveText('Why may total race?');
});

test('choosing a location draws its routes, which can be exported', async ({ app, page }) => {
  await app.visit('example=counters');
  await page.locator('[data-location=hits] > .place').click();
  await expect(page.locator('.figure-question')).toHaveText('Where is hits accessed?');
  await expect(page.locator('.stage svg').first()).toContainText('(add:15');
  await app.button('File').click();
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: /^SVG/ }).click();
  expect(readFileSync(await (await download).path(), 'utf8')).toContain('▷ hits_lock');
});

test('a file in Latin-1 opens, what is assumed is listed, and the calculus comes back', async ({
  app,
  page,
}) => {
  await app.visit();
  const buffer = Buffer.from('int main() {\r\n  greet("caf\xe9");\r\n}', 'latin1');
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'x.c', mimeType: 'text/plain', buffer });
  await isC(page);
  await expect(page.getByRole('tabpanel')).toContainText('This assumes a whole program');
  await expect(page.locator('.assumptions')).toContainText('greet has no body');
  await page.getByLabel('Examples').selectOption('closures');
  await app.expectFlows('L1->L3', 'L2->L4');
});

const nested = (open, close, count) => `${open.repeat(count)}x${close.repeat(count)}`;

test("the deepest C that is accepted fits the browser's stack", { tag: '@release' }, async ({
  app,
  page,
}) => {
  const deep = [
    nested('(', ')', 195),
    nested('abs(', ')', 195),
    nested('({', ';})', 97),
    nested('x + ', '', 495),
    nested('x = ', '', 495),
    nested('x ? x : ', '', 495),
    nested('if (x) x++; else ', '', 990),
  ];
  await app.open('0');
  await app.openFile('deep.c', `int x; int main() { ${deep.join(';\n')}; }`);
  await expect(page.getByRole('tabpanel')).toContainText('No races');
});
