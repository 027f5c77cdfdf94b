import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ROOT } from './server.js';

/** Keeps the matching files from arriving until the function that it gives is called. */
export async function holdBack(page, pattern) {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  await page.route(pattern, (route) => released.then(() => route.continue()));
  return release;
}

/** Gives a function that lists the site's files which have arrived so far, with their weight. */
export function weigh(page, site) {
  const files = new Set();
  page.on('response', (response) => {
    const [address] = response.url().split(/[?#]/);
    if (address.startsWith(site))
      files.add(address.replace(/\/$/, '/index.html').slice(site.length));
  });
  const size = (file) => gzipSync(readFileSync(join(ROOT, 'dist', file)), { level: 9 }).length;
  return () => ({
    files: [...files].join(' '),
    kilobytes: Math.ceil([...files].reduce((sum, file) => sum + size(file), 0) / 1024),
  });
}
