// Many embeds on one page. A browser has room for only so many Wasm memories, and each embed has two.
// So embeds that are out of sight start one at a time, and fall asleep as others wake.

import { freeze, thaw } from './recovery.js';
import { firstAnswer } from './runtime.js';

/** How many other embeds may wake before one that is out of sight falls asleep. */
const MOST_AWAKE = 10;

/** How long an embed that is starting may keep the next one waiting, in milliseconds. */
const PATIENCE = 5000;

const NAME = 'labelflow embeds';

let isInSight = false;

/** @param {() => void} listener */
function watchSight(listener) {
  new IntersectionObserver((changes) => {
    isInSight = changes[changes.length - 1].isIntersecting;
    listener();
  }).observe(document.documentElement);
}

/** Resolves once this embed is in sight, or no other is starting. */
export function turnToStart() {
  return new Promise((resolve) => {
    watchSight(() => isInSight && resolve(undefined));
    const start = () => {
      resolve(undefined);
      return Promise.race([firstAnswer, new Promise((done) => setTimeout(done, PATIENCE))]);
    };
    // Plain http and blocked storage have no locks. The embed then waits to be seen.
    navigator.locks?.request(NAME, start).catch(() => {});
  });
}

export function sleepInCrowd() {
  const others = openChannel();
  let [isAsleep, woken] = [false, 0];
  let changes = Promise.resolve();

  const wake = () => {
    woken = 0;
    if (!isAsleep) return;
    isAsleep = false;
    others?.postMessage('awake');
    changes = changes.then(thaw);
  };
  const sleep = () => {
    if (isAsleep || isInSight || document.hasFocus()) return;
    isAsleep = true;
    changes = changes.then(freeze);
  };
  others?.addEventListener('message', () => ++woken >= MOST_AWAKE && sleep());
  others?.postMessage('awake');
  watchSight(() => {
    if (isInSight) wake();
    else if (others) woken = 0;
    else sleep();
  });
  for (const type of ['focusin', 'click', 'input']) document.addEventListener(type, wake);
}

function openChannel() {
  try {
    return new BroadcastChannel(NAME);
  } catch {
    // Some browsers block it along with storage.
    return undefined;
  }
}
