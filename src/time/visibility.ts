/** The part of a browser's `document` that tells when the page is hidden or shown. */
interface Page {
  addEventListener?(type: string, listener: () => void): void;
  removeEventListener?(type: string, listener: () => void): void;
}

/** They share one listener, since a browser searches all of an event's listeners to add or remove one. */
const callbacks = /* @__PURE__ */ new Set<() => void>();

function notify(): void {
  for (const callback of [...callbacks]) callback();
}

/** Calls back whenever the page is shown or hidden, until the function that it returns is called. Outside a browser, never. */
export function onVisibilityChange(callback: () => void): (() => void) | undefined {
  const page = (globalThis as { document?: Page }).document;
  if (!page?.addEventListener) return undefined;
  if (!callbacks.size) page.addEventListener('visibilitychange', notify);
  callbacks.add(callback);
  return () => {
    callbacks.delete(callback);
    if (!callbacks.size) page.removeEventListener?.('visibilitychange', notify);
  };
}
