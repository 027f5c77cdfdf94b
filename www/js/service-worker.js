// Keeps one whole release for use offline.
//
// Every file that the page loads is named by its contents, so the page alone decides the release.
// It comes from the network if that answers, and otherwise from the cache. A new cache replaces
// the old only once it is complete.

/** @typedef {Event & { waitUntil(work: Promise<unknown>): void }} LifeEvent */
/** @typedef {Event & { request: Request, respondWith(answer: Promise<Response>): void }} FetchEvent */
/**
 * @type {{
 *   registration: ServiceWorkerRegistration,
 *   clients: { claim(): Promise<void> },
 *   skipWaiting(): Promise<void>,
 *   addEventListener(type: 'install' | 'activate', listener: (event: LifeEvent) => void): void,
 *   addEventListener(type: 'fetch', listener: (event: FetchEvent) => void): void,
 * }}
 */
const worker = /** @type {any} */ (self);

/** How long a network that does not answer is waited for, in milliseconds. */
const PATIENCE = 4000;

const PAGE = worker.registration.scope;

// Two copies of the site may share an origin, and so its caches.
const FAMILY = `labelflow ${PAGE} `;
const CACHE = FAMILY + RELEASE.name;

worker.addEventListener('install', (event) => event.waitUntil(install()));
worker.addEventListener('activate', (event) => event.waitUntil(activate()));
worker.addEventListener('fetch', (event) => {
  const { request } = event;
  const [address] = request.url.split(/[?#]/);
  if (request.method !== 'GET') return;
  if (address === PAGE || address === `${PAGE}index.html`) event.respondWith(page(request));
  else if (address.startsWith(`${PAGE}assets/`)) event.respondWith(asset(request));
});

async function install() {
  const response = await fetch(PAGE, { cache: 'no-cache' });
  const text = await response.clone().text();
  if (!RELEASE.entries.every((entry) => text.includes(entry))) {
    throw new Error('the server has the page of another release');
  }
  const cache = await caches.open(CACHE);
  // Some servers answer for a missing file with a page, and status 200.
  await cache.addAll(RELEASE.assets.map(([file, integrity]) => new Request(file, { integrity })));
  // A response that was redirected may not answer a navigation, and a copy has no such history.
  await cache.put(PAGE, new Response(response.body, response));
  await worker.skipWaiting();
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

/** @param {Request} request */
async function page(request) {
  // The browser's own cache may hold the page of a release whose files are gone.
  const fresh = fetch(request, { cache: 'no-cache' });
  const kept = await cached(PAGE);
  if (!kept) return fresh;
  return Promise.race([
    fresh.then((response) => (response.status >= 500 ? kept : response)).catch(() => kept),
    new Promise((resolve) => setTimeout(resolve, PATIENCE, kept)),
  ]);
}

/** @param {Request} request */
async function asset(request) {
  return (await cached(request)) ?? fetch(request);
}
