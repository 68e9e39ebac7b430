/**
 * Keeps one whole version of the site for use offline. The page comes from the network if it can, so a new version
 * shows at once. Every other file has a hash in its name, so no page ever gets a file of another version.
 */

/** From the build. The page is included, since a download of it might be of another version. */
declare const SITE: { page: string; integrities: Record<string, string>; version: string };

/** The parts of a service worker's scope that are used here. TypeScript's own can't be mixed with the page's. */
interface Scope {
  registration: { scope: string; unregister(): Promise<boolean> };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: "install" | "activate", listener: (event: LastingEvent) => void): void;
  addEventListener(type: "fetch", listener: (event: FetchEvent) => void): void;
}

interface LastingEvent {
  waitUntil(work: Promise<unknown>): void;
}

interface FetchEvent extends LastingEvent {
  request: Request;
  respondWith(answer: Promise<Response>): void;
}

const worker = self as unknown as Scope;
const FOLDER = worker.registration.scope;
/** Caches belong to the whole origin, which may have playgrounds in other folders. */
const PREFIX = `fip-playground ${FOLDER} `;
const CACHE = PREFIX + SITE.version;
const PATIENCE = 3000; // Milliseconds to wait for the page from the network.
/** The page of every version has this. */
const TITLE = "<title>Fi+ playground</title>";

async function store(): Promise<void> {
  const requests = Object.entries(SITE.integrities).map(([name, integrity]) => new Request(name, { integrity }));
  const cache = await caches.open(CACHE);
  if ((await cache.keys()).length < requests.length) await cache.addAll(requests);
}

async function dropOtherVersions(): Promise<void> {
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(others.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** Acts on what the folder's address leads to now. */
async function follow(fresh: Response): Promise<void> {
  const text = await fresh.text();
  if (text === SITE.page) {
    await store(); // Another site of the origin may have cleared the caches.
  } else if ((fresh.ok || fresh.status === 404) && !text.includes(TITLE)) {
    // Another site has taken this place, as on a port of localhost. Its errors and delays must not show this one.
    await Promise.all([worker.registration.unregister(), caches.delete(CACHE)]);
  }
}

async function page(event: FetchEvent): Promise<Response> {
  const fetching = fetch(event.request, { cache: "no-cache" });
  event.waitUntil(fetching.then((fresh) => follow(fresh.clone())).catch(() => {}));
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE));
  const fresh = await Promise.race([fetching, late]).catch(() => undefined);
  if (fresh && fresh.status < 500) return fresh;
  return new Response(SITE.page, { headers: { "Content-Type": "text/html; charset=utf-8" } });
}

async function file(request: Request): Promise<Response> {
  const kept = await caches.match(request, { cacheName: CACHE, ignoreVary: true }).catch(() => undefined);
  return kept ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(store().then(() => worker.skipWaiting())));
worker.addEventListener("activate", (event) => event.waitUntil(dropOtherVersions()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(FOLDER)) return;
  const name = request.url.slice(FOLDER.length).replace(/[?#].*/, "");
  if (request.mode === "navigate" && ["", "index.html"].includes(name)) event.respondWith(page(event));
  else if (Object.hasOwn(SITE.integrities, name)) event.respondWith(file(request));
});

export {};
