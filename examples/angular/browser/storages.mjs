/* global indexedDB */

/** The item of the presets that have a slow network. */
const ITEM = 'playground-slowNetwork';

/** What the app has saved in `'localStorage'` or `'IndexedDB'`, once the writes that have begun are done; or `null`. */
export function savedText(page, place) {
  return page.evaluate(place === 'IndexedDB' ? readIndexedDb : (name) => localStorage.getItem(name), ITEM);
}

/** Leaves no room for one more character. Gives the function that makes room again. */
export async function fillLocalStorage(page) {
  await page.evaluate(fill);
  return () => page.evaluate(() => localStorage.removeItem('filler'));
}

// The rest runs in the page.

async function readIndexedDb(name) {
  const resultOf = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  const database = await resultOf(indexedDB.open('playground'));
  const text = await resultOf(database.transaction('states').objectStore('states').get(name));
  database.close();
  return text ?? null;
}

function fill() {
  let length = 0;
  for (let more = 2 ** 23; more >= 1; more /= 2) {
    try {
      localStorage.setItem('filler', 'x'.repeat(length + more));
      length += more;
    } catch {
      // Too much: half of it is tried next.
    }
  }
}
