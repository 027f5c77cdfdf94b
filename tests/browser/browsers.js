// Finds the browsers. Run as a program, it prints the Debian packages of those that are missing.

import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function find(setting, names, places) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env[setting] || [...onPath, ...places].find((file) => existsSync(file));
}

const chromiumPath = find(
  'CHROMIUM',
  ['chromium', 'chromium-browser', 'google-chrome'],
  [
    '/Applications/Chromium.app/Contents/MacOS/Chromium',
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    'C:/Program Files/Google/Chrome/Application/chrome.exe',
  ],
);

export const firefoxPath = find(
  'FIREFOX',
  ['firefox-esr', 'firefox'],
  [
    '/Applications/Firefox.app/Contents/MacOS/firefox',
    'C:/Program Files/Mozilla Firefox/firefox.exe',
  ],
);

/** Only Linux has it. */
export const webKitDriverPath = find('WEBKIT_DRIVER', ['WebKitWebDriver'], []);

export function chromiumOptions() {
  return { executablePath: chromiumPath, args: ['--disable-gpu', '--disable-quic'] };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  if (!chromiumPath) console.log('chromium');
  if (!firefoxPath) console.log('firefox-esr');
  if (process.platform === 'linux') {
    if (!webKitDriverPath) console.log('webkit2gtk-driver');
    if (!find('XVFB_RUN', ['xvfb-run'], [])) console.log('xvfb xauth');
  }
}
