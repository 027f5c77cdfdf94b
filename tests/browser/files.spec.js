import { execFileSync } from 'node:child_process';
import { expect, program, test } from './harness.js';

test('a program is opened as Windows saves it, and saved again', async ({ app }) => {
  await app.open();
  await app.openFile('mine.lf', Buffer.from('\ufeff// λ\r\n1^A +^B\r\n2', 'utf16le'));
  await app.expectFlows('A->B');
  const saved = await app.download('File', 'Save');
  expect([saved.name, String(saved.bytes)]).toEqual(['program.lf', '// λ\n1^A +^B\n2']);
});

test('a file dropped on the editor is opened, not pasted', async ({ app, page }) => {
  await app.open();
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['1^Dropped +^B 2'], 'dropped.lf'));
    return transfer;
  });
  await app.editor.dispatchEvent('drop', { dataTransfer });
  await app.expectFlows('Dropped->B');
  await app.expectText('1^Dropped +^B 2');
});

test('a file that cannot be read is refused, and the text stays', async ({ app, page }) => {
  await app.open('1^A +^B 2');
  await app.openFile('legacy.lf', Buffer.from('let café = 1 in 2', 'latin1'));
  await expect(page.locator('.notice')).toContainText('legacy.lf was not opened');
  await app.expectText('1^A +^B 2');
});

test('a graph file gives its counts and its paths', async ({ app, page }) => {
  await app.open('1^A +^B 2');
  await app.openFile(
    'calls.dig',
    '1\t2\tcall_i\t7\r\n2\t3\ta\r\n3\t4\tret_i\t7\r\n3\t5\tret_i\t8\r\n',
  );
  const dialog = page.getByRole('dialog', { name: 'calls.dig' });
  await expect(dialog.locator('.counts dd')).toHaveText(['5', '4', '2']);
  const ask = async (from, to) => {
    await dialog.getByRole('textbox', { name: 'From node' }).fill(from);
    await dialog.getByRole('textbox', { name: 'To node' }).fill(to);
    await page.keyboard.press('Enter');
  };
  await ask('1', '4');
  await expect(dialog.locator('.path')).toHaveText('1(723)74');
  await ask('1', '5');
  await expect(dialog).toContainText('no matched path from 1 to 5');
  await ask('1', '99');
  await expect(dialog.locator('[data-diagnostic="label"]')).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(dialog).toHaveCount(0);
  await app.expectText('1^A +^B 2');

  await app.openFile('bad.dig', '1 2 a\n2 3 jump\n');
  await expect(page.getByRole('dialog')).toContainText('Line 2');
});

test('a graph that runs out of work can be solved without that limit', async ({ app, page }) => {
  const calls = Array.from(
    { length: 1500 },
    (_, n) => `${n + 1} 0 call_i 1\n0 ${n + 2000} ret_i 1`,
  );
  await app.open('0');
  await app.openFile('dense.dig', calls.join('\n'));
  const dialog = page.getByRole('dialog');
  await expect(dialog.locator('[data-diagnostic="limit"]')).toContainText('units of work');
  await app.button('Solve it without a limit on work').click();
  await expect(dialog.locator('.counts')).toContainText('2,250,000');
});

test('the view exports as SVG, PNG, DOT and TikZ, and the result as JSON', async ({ app }) => {
  await app.open(program('core/closures'));
  const exported = async (format) => (await app.download('File', format)).bytes;
  expect(String(await exported('SVG'))).toMatch(/<svg[\s\S]*>L1</);
  expect(String((await exported('PNG')).subarray(1, 4))).toBe('PNG');
  expect(String(execFileSync('dot', ['-Tplain'], { input: await exported('DOT') }))).toContain(
    'L1',
  );
  expect(String(await exported('TikZ'))).toContain('\\begin{tikzpicture}');
  const report = JSON.parse(await exported('JSON'));
  expect(report).toMatchObject({ version: 1, status: 'ok', analysis: 'cfl' });
  expect(report.flows).toContainEqual({ from: 'L1', to: 'L3' });
});

test("the user's text stays text", async ({ app, page }) => {
  const markup = '<img src=x id=injected>';
  await app.open(`let f = \\x. (* ${markup} *) x in f 1^A +^B 0`);
  await app.tool('All');
  for (const name of ['Constraints', 'Types', 'Run']) await app.panel(name);
  expect(String((await app.download('File', 'SVG')).bytes)).not.toContain('<img');
  await app.type(markup);
  await app.openFile(`${markup}.dig`, '1 2 a');
  await expect(page.getByRole('dialog').getByRole('heading')).toHaveText(`${markup}.dig`);
  await expect(page.locator('#injected')).toHaveCount(0);
});
