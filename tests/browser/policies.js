// The content security policies of docs/teaching.md, read from there.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './server.js';

const manual = readFileSync(join(ROOT, 'docs/teaching.md'), 'utf8');

export const [SITE_POLICY, SINGLE_FILE_POLICY, COURSE_POLICY] = [
  ...manual.matchAll(/Content-Security-Policy: ([^`]*)```/g),
].map(([, policy]) => policy.replace(/\s+/g, ' ').trim());
