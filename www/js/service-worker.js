// Keeps one whole release for use offline.
//
// Every file that a page loads is named by its contents, so the page alone decides the release.
// It comes from the network if that answers, and otherwise from the cache. A new cache replaces
// the old only once it is complete.

/** @typedef {Event & { waitUntil(work: Promise<unknown>): void }} LifeEvent */
/** @typedef {LifeEvent & { request: Request, respondWith(answer: Promise<Response>): void }} FetchEvent */
/**
 * @type {{
 *   registration: ServiceWorkerRegistration,
 *   clients: { claim(): Promise<void> },
 *   skipWaiting(): Promise<void>,
 *   addEventListener(type: 'install' | 'activate' | 'message', listener: (event: LifeEvent) => void): void,
 *   addEventListener(type: 'fetch', listener: (event: FetchEvent) => void): void,
 * }}
 */
const worker = /** @type {any} */ (self);

/** How long a network that does not answer is waited for, in milliseconds. */
const PATIENCE = 4000;

const ROOT = worker.registration.scope;
const PAGES = RELEASE.pages.map((page) => ROOT + page);

// Two copies of the site may share an origin, and so its caches.
const FAMILY = `labelflow ${ROOT} `;
const CACHE = FAMILY + RELEASE.name;

worker.addEventListener('install', (event) => event.waitUntil(install()));
worker.addEventListener('activate', (event) => event.waitUntil(activate()));
worker.addEventListener('message', (event) => event.waitUntil(refill()));
worker.addEventListener('fetch', (event) => {
  const { request } = event;
  const address = request.url.split(/[?#]/)[0].replace(/index\.html$/, '');
  if (request.method !== 'GET') return;
  if (PAGES.includes(address)) event.respondWith(page(request, address));
  else if (address.startsWith(`${ROOT}assets/`)) event.respondWith(asset(event));
});

async function install() {
  await fill();
  await worker.skipWaiting();
}

/** The browser, the user or another site of the origin may have cleared the cache. Each visit asks. */
async function refill() {
  const files = [...PAGES, ...RELEASE.assets.map(([file]) => file)];
  if ((await Promise.all(files.map(cached))).includes(undefined)) await fill();
}

async function fill() {
  const pages = await Promise.all(PAGES.map(fetchPage));
  const cache = await caches.open(CACHE);
  // Some servers answer for a missing file with a page, and status 200.
  await cache.addAll(RELEASE.assets.map(([file, integrity]) => new Request(file, { integrity })));
  await Promise.all(pages.map((response, index) => cache.put(PAGES[index], response)));
}

/** @param {string} address */
async function fetchPage(address) {
  const response = await fetch(address, { cache: 'no-cache' });
  const text = await response.text();
  if (!RELEASE.entries.every((entry) => text.includes(entry))) {
    throw new Error('the server has a page of another release');
  }
  // A response that was redirected may not answer a navigation, and a copy has no such history.
  return new Response(text, response);
}

async function activate() {
  const names = await caches.keys();
  const others = names.filter((name) => name.startsWith(FAMILY) && name !== CACHE);
  await Promise.all(others.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request | string} request */
function cached(request) {
  return caches.match(request, { cacheName: CACHE, ignoreVary: true });
}

/**
 * @param {Request} request
 * @param {string} address
 */
async function page(request, address) {
  // The browser's own cache may hold the page of a release whose files are gone.
  const fresh = fetch(request, { cache: 'no-cache' });
  const kept = await cached(address);
  if (!kept) return fresh;
  return Promise.race([
    fresh.then((response) => (response.status >= 500 ? kept : response)).catch(() => kept),
    new Promise((resolve) => setTimeout(resolve, PATIENCE, kept)),
  ]);
}

/** @param {FetchEvent} event */
async function asset(event) {
  const { request } = event;
  const kept = await cached(request);
  // The module for C is fetched and kept only once it is used.
  const [file, integrity] = RELEASE.onUse.find(([file]) => request.url === ROOT + file) ?? [];
  if (kept || !file) return kept ?? fetch(request);
  const response = await fetch(file, { integrity });
  const copy = response.clone();
  event.waitUntil(caches.open(CACHE).then((cache) => cache.put(file, copy)));
  return response;
}
