// Why a part of the site would not load or start.

import { dismiss, tell } from './notice.js';
import { reloadKeepingWork } from './scene.js';
import { isSingleFile } from './visit.js';

/** How long the server is given to say which release it has, in milliseconds. */
const PATIENCE = 3000;

/** The directives that can stop labelflow. The others only spoil its looks. */
const VITAL = /^(script|worker|child|connect)-src|trusted-types/;

/** @type {{directive: string, time: number} | undefined} */
let lastBlock;

export function watchPolicy() {
  document.addEventListener('securitypolicyviolation', ({ effectiveDirective, disposition }) => {
    if (disposition === 'enforce' && VITAL.test(effectiveDirective)) {
      lastBlock = { directive: effectiveDirective, time: performance.now() };
    }
  });
}

/**
 * A sentence, if the site's policy has blocked something since then.
 * @param {number} since
 */
export async function blockedSince(since) {
  // The browser reports a block a moment after the failure that it causes.
  await new Promise((resolve) => setTimeout(resolve, 50));
  if (!lastBlock || lastBlock.time < since) return;
  return (
    `This site’s content security policy blocks part of labelflow (${lastBlock.directive}). ` +
    'Whoever runs the site can find what to allow in labelflow’s manual.'
  );
}

/**
 * The cause of a failure, as a sentence, unless none is found. If a reload would help, it is offered.
 * @param {number} since When the attempt began.
 */
export async function diagnose(since) {
  const blocked = await blockedSince(since);
  if (!(await hasNewRelease())) return blocked;
  const cause = 'labelflow has been updated since this page was opened.';
  tell(`${cause} Reload to carry on with your text.`, {
    Reload: reloadKeepingWork,
    Dismiss: dismiss,
  });
  return cause;
}

/** Whether the server's page names another script than this one. This release's files are then gone. */
async function hasNewRelease() {
  if (isSingleFile()) return false;
  try {
    const signal = AbortSignal.timeout(PATIENCE);
    const response = await fetch(new URL('..', import.meta.url), { cache: 'no-cache', signal });
    const page = await response.text();
    return page.includes('data-seed') && !page.includes(import.meta.url.replace(/.*\//, ''));
  } catch {
    return false;
  }
}
