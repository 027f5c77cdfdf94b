import { expect, test } from './harness.js';

const PASTED = `type shape = Circle of float | Square of float
let area = function Circle r -> 3.0 *. r *. r | Square s -> s *. s
let shapes = [Circle 1.0] @ [Square 2.0]
let () = List.iter (fun s -> print_string (string_of_float (area s) ^ "<b>")) shapes`;

const isOCaml = (page) => expect(page.locator('.source-tools .language')).toHaveText('OCaml');

test('pasted OCaml is offered its language, which drafts and links keep', async ({
  app,
  page,
  context,
}) => {
  await app.visit();
  await app.type(PASTED);
  await app.button('Read it as OCaml').click();
  await isOCaml(page);
  await expect(page.locator('.diagnostic')).toHaveCount(0);
  await expect(page.locator('[data-node]').first()).toBeVisible();
  await page.getByRole('tab', { name: 'Run' }).click();
  await expect(page.getByRole('group', { name: 'Output' })).toHaveText('3.<b>4.<b>');

  await page.reload();
  await isOCaml(page);
  await app.settled();
  await app.button('Share').click();
  const link = await page.locator('dialog input.link').first().inputValue();
  expect(link).toContain('&language=ml');
  const other = await context.newPage();
  await other.goto(link.replace('#', '?embed#'));
  await expect(other.locator('[data-node]').first()).toBeVisible();
  await expect(other.locator('.diagnostic')).toHaveCount(0);
});

test('the Edit menu switches the language, and the calculus is offered back', async ({
  app,
  page,
}) => {
  await app.visit();
  await app.button('Edit').click();
  await page.getByRole('button', { name: /^Read as OCaml/ }).click();
  await isOCaml(page);
  await app.button('Read it as the calculus').click();
  await app.expectFlows('L1->L3', 'L2->L4');
});

test('a file is read as its name says, and what is left out is named', async ({ app, page }) => {
  await app.visit();
  const buffer = Buffer.from('let x = try 1 with _ -> 2');
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'x.ml', mimeType: 'text/plain', buffer });
  await isOCaml(page);
  await expect(page.locator('[data-diagnostic=unsupported]')).toContainText('try');
});

test('Suggest names the type to mark, and the mark removes the spurious flows', async ({
  app,
  page,
}) => {
  await app.visit('example=callbacks');
  await app.button('Suggest').click();
  await expect(page.locator('.marks')).toContainText('Marking callback removes');
  await app.button('Mark callback').click();
  await expect(page.locator('.cm-content')).toContainText('event : int } [@@existential]');
  await expect(page.getByRole('group', { name: 'Packages' })).toBeVisible();
});

test('the list that is walked hand over hand is proved free of races', async ({ app, page }) => {
  await app.visit('example=hand-over-hand');
  await expect(page.getByRole('tabpanel')).toContainText('No races');
});
