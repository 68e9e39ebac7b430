/** Has the service worker keep the site for later visits. */

/** Where there are no service workers, or one is refused, the playground works all the same while online. */
export function keepForOfflineUse(): void {
  try {
    navigator.serviceWorker.register("service-worker.js", { updateViaCache: "none" }).catch(() => {});
  } catch {
    // Plain HTTP on another machine, or a private window.
  }
}
