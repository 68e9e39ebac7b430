/**
 * Keeps one whole version of the site for use offline. The page comes from the network if it can, so a new version
 * shows at once. Every other file has a hash in its name, so no page ever gets a file of another version.
 */

/** From the build. The page is included, since a download of it might be of another version. */
declare const SITE: { page: string; integrities: Record<string, string>; version: string };

/** The parts of a service worker's scope that are used here. TypeScript's own can't be mixed with the page's. */
interface Scope {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(
    type: "install" | "activate",
    listener: (event: { waitUntil(work: Promise<unknown>): void }) => void,
  ): void;
  addEventListener(
    type: "fetch",
    listener: (event: { request: Request; respondWith(answer: Promise<Response>): void }) => void,
  ): void;
}

const worker = self as unknown as Scope;
const FOLDER = worker.registration.scope;
/** Caches belong to the whole origin, which may have playgrounds in other folders. */
const PREFIX = `fip-playground ${FOLDER} `;
const CACHE = PREFIX + SITE.version;
const PATIENCE = 3000; // Milliseconds to wait for the page from the network.

async function store(): Promise<void> {
  const requests = Object.entries(SITE.integrities).map(([name, integrity]) => new Request(name, { integrity }));
  await (await caches.open(CACHE)).addAll(requests);
  await worker.skipWaiting();
}

async function dropOtherVersions(): Promise<void> {
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(others.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

async function page(request: Request): Promise<Response> {
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE));
  const fresh = await Promise.race([fetch(request, { cache: "no-cache" }), late]).catch(() => undefined);
  if (fresh && fresh.status < 500) return fresh;
  return new Response(SITE.page, { headers: { "Content-Type": "text/html; charset=utf-8" } });
}

async function file(request: Request): Promise<Response> {
  const kept = await caches.match(request, { cacheName: CACHE, ignoreVary: true }).catch(() => undefined);
  return kept ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(store()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOtherVersions()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(FOLDER)) return;
  const name = request.url.slice(FOLDER.length).replace(/[?#].*/, "");
  if (request.mode === "navigate" && ["", "index.html"].includes(name)) event.respondWith(page(request));
  else if (Object.hasOwn(SITE.integrities, name)) event.respondWith(file(request));
});

export {};
