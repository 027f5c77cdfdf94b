// A worker that runs the engine, for playground/src/engine/thread.rs.
//
// Its script comes in two ways. As a blob it needs no network, and outlasts its release on the server.
// As a file it passes a strict content security policy. If one way fails, the other is tried.

import { diagnose } from './diagnosis.js';
import { engineParts, hasPolicy, loadPart, news } from './runtime.js';
import { isSingleFile } from './visit.js';

/** @type {string[] | undefined} */
let addresses;

/** @type {Set<Thread>} */
const running = new Set();

function scriptAddresses() {
  const blob = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  if (isSingleFile()) return [blob];
  const file = new URL(WORKER_ADDRESS, import.meta.url).href;
  return hasPolicy() ? [file, blob] : [blob, file];
}

export function endThreads() {
  for (const thread of running) thread.end();
}

export class Thread {
  #listener;
  #isC;
  #since = performance.now();
  /** @type {Worker | undefined} */
  #worker;
  /**
   * What a new worker is asked first.
   * @type {Uint8Array[]}
   */
  #unanswered = [];
  /**
   * The parts of the engine that the worker has.
   * @type {Set<number>}
   */
  #parts = new Set();

  /**
   * @param {(kind: string, body: unknown) => void} listener
   * @param {boolean} isC Whether it runs the module for C.
   */
  constructor(listener, isC) {
    this.#isC = isC;
    this.#listener = listener;
    running.add(this);
    addresses ??= scriptAddresses();
    this.#start(addresses);
  }

  /** @param {Uint8Array} question */
  ask(question) {
    this.#unanswered.push(question);
    this.#send([question]);
  }

  end() {
    running.delete(this);
    this.#worker?.terminate();
  }

  /** @param {string[]} untried */
  async #start([address, ...others]) {
    this.#worker?.terminate();
    this.#worker = undefined;
    if (!running.has(this)) return;
    if (!address) {
      const cause = await diagnose(this.#since);
      return this.#hear('unavailable', cause ?? 'This browser would not start a worker.');
    }
    try {
      this.#worker = new Worker(address, { name: 'labelflow' });
    } catch {
      return void this.#start(others);
    }
    let hasStarted = false;
    this.#worker.onerror = () =>
      hasStarted ? this.#hear('crash', 'the worker failed') : this.#start(others);
    this.#worker.onmessage = ({ data: [kind, body] }) => {
      if (kind === 'incomplete') return void this.#askAgainWith(body);
      if (kind === 'answer') this.#unanswered.shift();
      if (kind !== 'started') return this.#hear(kind, body);
      hasStarted = true;
      addresses = [...new Set([address, ...(addresses ?? [])])];
    };
    this.#parts.clear();
    this.#send(this.#unanswered);
  }

  /** @param {Uint8Array[]} questions */
  #send(questions) {
    const parts = engineParts(this.#isC).filter(({ part }) => !this.#parts.has(part));
    for (const { part } of parts) this.#parts.add(part);
    for (const message of [...parts, ...questions]) this.#worker?.postMessage(message);
  }

  /** @param {number} part The one that the worker lacked. */
  async #askAgainWith(part) {
    try {
      await loadPart(part);
    } catch (cause) {
      return this.#hear('unavailable', cause);
    }
    this.#send(this.#unanswered);
  }

  /**
   * @param {string} kind
   * @param {unknown} body
   */
  #hear(kind, body) {
    news.dispatchEvent(new Event(kind));
    if (running.has(this)) this.#listener(kind, body);
  }
}
