// Packs the library, builds the app with it, and drives the app in Chromium.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { ROOT, run } from '../../scripts/shell.mjs';
import { launchChromium } from './browser/chromium.mjs';
import { openPlayground } from './browser/playground.mjs';
import { serve } from './browser/serve.mjs';
import { fillLocalStorage, savedText } from './browser/storages.mjs';

const APP = join(ROOT, 'examples/angular');

const browser = await launchChromium();
console.log('Installing and building the app…');
run(APP, 'npm', 'ci', '--no-audit', '--no-fund');
run(APP, 'npm', 'run', 'build');
const server = await serve(join(APP, 'dist/playground/browser'));
after(() => Promise.all([browser.close(), server.close()]));

/** A test on a page of its own, which must log no errors or warnings but those that it expects. */
function check(name, steps, { logged = /^$/, ...options } = {}) {
  test(name, async (t) => {
    const app = await openPlayground(browser, server.url, options);
    t.after(() => app.page.context().close());
    await steps(app);
    assert.match(app.log.join('\n'), logged);
  });
}

const closed = ({ windows }) => windows.filter(({ partial, early }) => !partial && !early);
const distinct = (values) => [...new Set(values)].sort();
const lengths = (windows) => distinct(windows.map(({ start, end }) => end - start));

check('the policies come over HTTP, once', async ({ page, requests }) => {
  assert.equal(requests.filter((url) => url.endsWith('/policies.json')).length, 1);
  assert.equal(JSON.parse(await page.getByLabel('Policy').inputValue()).windowLength, '2s');
});

check('the watermark trails the newest event, and each event behind it is counted or dropped', async (app) => {
  const scene = await app.after(12_000);
  assert.equal(scene.watermark, Math.max(...scene.events.map(({ time }) => time)) - 1000);
  assert.deepEqual(lengths(scene.windows), [2000]);
  const boundary = scene.watermark - (scene.watermark % 2000);
  const placed = scene.events.filter(({ time, dropped }) => time < boundary && !dropped);
  assert.ok(placed.length > 20);
  assert.equal(
    scene.windows.reduce((sum, { text }) => sum + +text, 0),
    placed.length,
  );
  assert.ok(scene.windows.every(({ end }) => end <= scene.watermark));
  assert.deepEqual(scene.totals, {
    events: scene.events.length,
    outputs: scene.windows.length,
    drops: scene.events.filter(({ dropped }) => dropped).length,
  });
});

check('a late event is dropped, unless lateness is allowed', async (app) => {
  const before = await app.after(1000);
  await app.click('Send a late event');
  const { totals, events } = await app.after(0);
  assert.equal(totals.drops, before.totals.drops + 1);
  assert.deepEqual(
    events.filter(({ dropped }) => dropped).map(({ time }) => time < before.watermark),
    [true],
  );

  await app.choose('Allowed lateness');
  await app.after(8000);
  await app.click('Send a late event');
  assert.equal((await app.after(0)).totals.drops, totals.drops);
  assert.match(await app.page.locator('tbody').innerText(), /revision \d/);
});

const PRESETS = {
  Sliding(windows) {
    assert.deepEqual(lengths(windows), [4000]);
    assert.equal(windows[1].start - windows[0].start, 1000);
  },
  'Per sensor'(windows) {
    assert.deepEqual(lengths(windows), [3000]);
    assert.deepEqual(distinct(windows.map(({ key }) => key)), ['attic', 'cellar', 'kitchen']);
  },
  Sessions(windows) {
    assert.ok(lengths(windows).length > 1);
    assert.deepEqual(distinct(windows.map(({ key }) => key)), ['attic', 'cellar', 'kitchen']);
  },
  Batches(windows, { watermark }) {
    assert.ok(windows.some(({ text }) => text === '8 events'));
    assert.equal(watermark, undefined);
  },
  Pipeline(windows) {
    assert.deepEqual(distinct(windows.map(({ text }) => text)), ['8 events']);
    assert.ok(windows[0].end <= windows[1].start);
  },
};

for (const [title, verify] of Object.entries(PRESETS)) {
  check(`the preset ${title} runs`, async (app) => {
    await app.choose(title);
    const scene = await app.after(8000);
    verify(closed(scene), scene);
  });
}

const keptIn = ({ events }, { start, end, key }) =>
  events.filter(({ time, dropped, sensor }) => start <= time && time < end && !dropped && sensor === (key ?? sensor));
const countsOf = (scene, sensor) =>
  closed(scene)
    .filter(({ key }) => key === sensor)
    .map(({ text }) => +text);

check('a live count rises in one place while its window is open, and then becomes final', async (app) => {
  await app.choose('Live count');
  await app.after(4000);
  const shown = [];
  for (let step = 0; step < 6; step++) {
    const scene = await app.after(900);
    const windows = scene.windows.filter(({ start }) => start === Date.parse('2026-01-01T12:00:04Z'));
    assert.equal(windows.length, 1);
    assert.equal(+windows[0].text, keptIn(scene, windows[0]).length);
    assert.equal(windows[0].early, scene.watermark < windows[0].end);
    shown.push(windows[0]);
  }
  assert.ok(distinct(shown.filter(({ early }) => early).map(({ text }) => text)).length >= 3);
  assert.equal(shown.at(-1).early, false);
  assert.match(await app.page.locator('tbody').innerText(), /early/);
});

check('an early session replaces those that it has grown from', async (app) => {
  await app.write('{ "type": "session", "gap": "1s", "keyBy": "sensor", "maxOutOfOrder": "1s", "emitEarly": "0s" }');
  const { windows } = await app.after(8000);
  assert.ok(windows.some(({ early }) => early));
  for (const one of windows) {
    assert.equal(
      windows.filter(({ key, start, end }) => key === one.key && start < one.end && one.start < end).length,
      1,
    );
  }
});

check('skewed clocks lose nothing with a watermark per key, and the slowest loses all without', async (app) => {
  await app.choose('Skewed clocks');
  const own = await app.after(8000);
  assert.equal(own.totals.drops, 0);
  assert.equal(own.watermark, undefined);
  const [attic, kitchen, cellar] = own.ownWatermarks;
  assert.ok(attic - kitchen > 1000 && kitchen - cellar > 3000);
  assert.deepEqual(distinct(closed(own).map(({ key }) => key)), ['attic', 'cellar', 'kitchen']);
  for (const window of closed(own)) assert.equal(+window.text, keptIn(own, window).length);

  await app.write((await app.page.getByLabel('Policy').inputValue()).replace('"key"', '"events"'));
  const before = await app.after(1000);
  const shared = await app.after(4000);
  const ofCellar = ({ events }) => events.filter(({ sensor }) => sensor === 'cellar');
  const since = ofCellar(shared).slice(ofCellar(before).length);
  assert.deepEqual(distinct(since.map(({ dropped }) => dropped)), [true]);
  assert.deepEqual(shared.ownWatermarks, []);
  assert.ok(shared.watermark > attic);
});

check('a gap in one series shows as zeros', async (app) => {
  await app.choose('Gaps');
  const scene = await app.after(16_000);
  assert.match(countsOf(scene, 'cellar').join(''), /^[1-9]+00+[1-9]+$/);
  for (const sensor of ['attic', 'kitchen']) {
    assert.equal(countsOf(scene, sensor).length, countsOf(scene, 'cellar').length);
    assert.ok(!countsOf(scene, sensor).includes(0));
  }
});

check('the editor applies a policy as it is typed, and open windows leave as partial', async (app) => {
  await app.after(1000);
  await app.write('');
  await app.page.keyboard.type('{ "type": "temporal", "windowLength": "500ms" }');
  const changedAt = await app.page.evaluate(() => Date.now());
  const scene = await app.after(3000);
  assert.match(scene.verdict, /^Applied/);
  // The new policy's windows that began before the change may lack events, so they are partial too.
  const partials = scene.windows.filter(({ partial }) => partial);
  assert.deepEqual(lengths(partials), [2000, 500]);
  assert.ok(partials.every(({ start }) => start < changedAt));
  assert.deepEqual(lengths(closed(scene)), [500]);
});

check('the editor lists every fault, while the last valid policy runs on', async (app) => {
  await app.write('{ "type": "temporal", "windowLength": "2s", "windowShfit": "1s", "maxOutOfOrder": "soon" }');
  const scene = await app.after(4000);
  assert.match(scene.verdict, /Not applied[^]*Did you mean "windowShift"\?[^]*maxOutOfOrder must be .* got "soon"/);
  assert.equal(await app.page.getByLabel('Policy').getAttribute('aria-invalid'), 'true');
  assert.deepEqual(lengths(closed(scene)), [2000]);

  await app.write('{ "type": ');
  assert.match((await app.after(0)).verdict, /not valid JSON/);
  await app.click('Reset');
  assert.match((await app.after(0)).verdict, /^Try it/);
});

check('a policy that fails on the data says why, and the next one starts the stream again', async (app) => {
  await app.write('{ "type": "selectNext", "aggregate": { "op": "sum", "field": "sensor" } }');
  assert.match((await app.after(1500)).verdict, /The stream has stopped.*must be a number/);
  await app.write('{ "type": "selectNext" }');
  const { verdict, windows } = await app.after(1500);
  assert.match(verdict, /^Applied/);
  assert.deepEqual(distinct(windows.map(({ text }) => text)), ['1 event']);
});

check(
  'a failed load says why, and the editor still works',
  async (app) => {
    assert.match((await app.after(0)).verdict, /policies\.json: 503/);
    await app.write('{ "type": "selectNext" }');
    assert.ok((await app.after(1500)).windows.length);
  },
  { policyStatus: 503, logged: /^Failed to load resource.*503.*$/ },
);

/** Lets time pass in small steps until the page shows something, since locks and IndexedDB answer in real time. */
async function until(app, isShown) {
  for (let step = 0; step < 200; step++) {
    const scene = await app.after(0);
    if (isShown(scene)) return scene;
  }
  assert.fail(`The page never showed: ${isShown}`);
}

/** A write to IndexedDB that begins as the page closes may not finish, so there the page is hidden first. */
async function reload(app, place) {
  if (place === 'IndexedDB') {
    const earlier = await savedText(app.page, place);
    await app.page.evaluate(() => globalThis.dispatchEvent(new Event('pagehide')));
    assert.notEqual(await savedText(app.page, place), earlier);
  }
  await app.reload();
}

/** The first window that leaves after a reload, and how many of its events came before and after that. */
async function windowAcrossReload(app, place) {
  await app.choose(place);
  const before = await until(app, ({ events }) => events.length >= 3);
  assert.deepEqual(before.windows, []);
  await reload(app, place);
  const since = await until(app, ({ windows }) => windows.length);
  return { window: since.windows[0], before, since };
}

check('with resuming off, a reload loses the open window and saves nothing', async (app) => {
  const { window, since } = await windowAcrossReload(app, 'Off');
  assert.equal(+window.text, keptIn(since, window).length);
  assert.equal(await savedText(app.page, 'localStorage'), null);
});

for (const place of ['localStorage', 'IndexedDB']) {
  check(`a reload keeps an open window in ${place}`, async (app) => {
    const { window, before, since } = await windowAcrossReload(app, place);
    assert.equal(window.partial, false);
    assert.equal(+window.text, before.events.length + keptIn(since, window).length);
  });

  check(`a reload keeps a waiting batch in ${place}`, async (app) => {
    await app.choose('Batches');
    const { window, before, since } = await windowAcrossReload(app, place);
    assert.equal(window.start, Math.min(...before.events.map(({ time }) => time)));
    assert.equal(window.text, `${before.events.length + since.events.length} events`);
  });

  check(`a second tab is told that the item in ${place} is in use, and the first is unharmed`, async (app) => {
    await app.choose(place);
    await app.after(1000);
    const second = await app.openSecondTab();
    const refused = await until(second, ({ saving }) => saving.includes('ItemInUseError'));
    assert.match(refused.saving, /the item "playground-slowNetwork" is in use by another tab or worker/);

    const earlier = await savedText(app.page, place);
    const scene = await app.after(6000);
    assert.match(scene.saving, /^Reload the page/);
    assert.ok(scene.windows.length >= 2);
    for (const window of scene.windows) assert.equal(+window.text, keptIn(scene, window).length);
    assert.notEqual(await savedText(app.page, place), earlier);
    assert.ok((await second.after(0)).windows.length);
  });
}

check('a full storage goes to onError while the stream goes on, and is saved to once it has room', async (app) => {
  const makeRoom = await fillLocalStorage(app.page);
  await app.choose('localStorage');
  const failed = await app.after(2000);
  assert.match(failed.saving, /^A save failed.*QuotaExceededError/);

  const scene = await app.after(6000);
  assert.ok(scene.windows.length >= failed.windows.length + 2);
  for (const window of scene.windows) assert.equal(+window.text, keptIn(scene, window).length);
  assert.equal(await savedText(app.page, 'localStorage'), null);

  await makeRoom();
  await app.after(1000);
  assert.match(await savedText(app.page, 'localStorage'), /^rxjs-windowing\//);
});

check('the keyboard reaches everything', async (app) => {
  await app.after(1000);
  assert.equal(await app.press('Tab'), 'Tumbling');
  assert.equal(await app.press('ArrowRight'), 'Sliding');
  assert.match(await app.page.getByLabel('Policy').inputValue(), /"windowShift": "1s"/);

  assert.equal(await app.press('Tab'), 'Send a late event');
  await app.press('Enter');
  assert.equal((await app.after(0)).totals.drops, 1);

  assert.equal(await app.press('Tab'), 'Freeze');
  assert.equal(await app.press('Space'), 'Resume');
  const frozen = await app.after(0);
  assert.deepEqual(await app.after(1500), frozen);
  await app.press('Space');
  assert.ok((await app.after(0)).totals.events > frozen.totals.events);

  assert.equal(await app.press('Tab'), 'Reset');
  assert.equal(await app.press('Tab'), 'Policy');
  await app.press('x');
  assert.match((await app.after(0)).verdict, /Not applied/);
  assert.equal(await app.press('Shift+Tab'), 'Reset');
  await app.press('Enter');
  assert.match((await app.after(0)).verdict, /^Try it/);

  await app.press('Tab');
  assert.equal(await app.press('Tab'), 'Off');
  assert.equal(await app.press('ArrowRight'), 'localStorage');
});

check(
  'a narrow screen holds it all without scrolling sideways',
  async (app) => {
    await app.choose('Per sensor');
    await app.write(`{ "type": "${'long'.repeat(30)}" }`);
    assert.ok((await app.after(5000)).windows.length);
    assert.equal(await app.page.locator('html').evaluate((html) => html.scrollWidth), 320);
    for (const part of await app.page.locator('label, button, textarea, table, dd, .plot').all()) {
      const { x, width } = await part.boundingBox();
      assert.ok(x >= 0 && x + width <= 320);
    }
    assert.ok((await app.page.locator('.plot').boundingBox()).width > 200);
  },
  { width: 320 },
);
