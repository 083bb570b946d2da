import { onVisibilityChange } from '../time/visibility.js';

interface Page {
  readonly document?: { readonly visibilityState?: string };
  addEventListener?(type: string, listener: () => void): void;
  removeEventListener?(type: string, listener: () => void): void;
}

/** Calls back when the page is hidden or left, until the function that it returns is called. Outside a browser, never. */
export function onPageHidden(callback: () => void): () => void {
  const page = globalThis as Page;
  const stopWatching = onVisibilityChange(() => {
    if (page.document?.visibilityState !== 'visible') callback();
  });
  // A page that is hidden already can still be closed.
  page.addEventListener?.('pagehide', callback);
  return () => {
    stopWatching?.();
    page.removeEventListener?.('pagehide', callback);
  };
}
