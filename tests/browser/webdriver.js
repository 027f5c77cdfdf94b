// Debian's WebKit, which Playwright cannot drive. It speaks W3C WebDriver, and needs a display.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect } from '@playwright/test';
import { webKitDriverPath } from './browsers.js';

export const KEYS = { control: '\uE009', pageDown: '\uE00F' };

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function startWebKit() {
  const port = await freePort();
  const display = ['--auto-servernum', '--server-args=-screen 0 1400x900x24'];
  const driver = spawn('xvfb-run', [...display, webKitDriverPath, `--port=${port}`], {
    detached: true,
    stdio: 'ignore',
    env: { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: '1' },
  });
  const send = async (method, path, body) => {
    const request = { method, body: body && JSON.stringify(body) };
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, request);
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  };
  await expect(() => send('GET', 'status')).toPass({ timeout: 60_000 });
  const { sessionId } = await send('POST', 'session', { capabilities: {} });
  const post = (path, body = {}) => send('POST', `session/${sessionId}/${path}`, body);
  await post('timeouts', { implicit: 30_000 });
  await post('window/rect', { width: 1366, height: 850 });

  /** A selector is an XPath if it starts with `/`. */
  const find = async (value) => {
    const using = value.startsWith('/') ? 'xpath' : 'css selector';
    return `element/${Object.values(await post('element', { using, value }))[0]}`;
  };
  return {
    goto: (url) => post('url', { url }),
    reload: () => post('refresh'),
    click: async (selector) => post(`${await find(selector)}/click`),
    /** Presses each chord in turn: its keys go down together, and come up again. */
    press(...chords) {
      const each = (keys, type) => keys.map((value) => ({ type, value }));
      const actions = chords.flatMap((chord) => [
        ...each([...chord], 'keyDown'),
        ...each([...chord].reverse(), 'keyUp'),
      ]);
      return post('actions', { actions: [{ type: 'key', id: 'keyboard', actions }] });
    },
    evaluate: (code, ...args) =>
      post('execute/sync', { script: `return (${code})(...arguments)`, args }),
    async close() {
      await send('DELETE', `session/${sessionId}`).finally(() => process.kill(-driver.pid));
    },
  };
}
