/* global document */

/** Long enough for Angular to render. */
const FRAME = 40;

/** Opens the app on a clock that moves only when told to, so that a slow machine changes no result. */
export async function openPlayground(browser, url, { width = 1200, policyStatus } = {}) {
  const context = await browser.newContext({ viewport: { width, height: 900 } });
  if (policyStatus) await context.route('**/policies.json', (route) => route.fulfill({ status: policyStatus }));
  await context.addInitScript(seedRandom);
  await context.clock.install({ time: '2026-01-01T11:00:00Z' });
  await context.clock.pauseAt('2026-01-01T12:00:00Z');
  return openTab(context, url, []);
}

/** The tabs of a context share its clock, its storages and its locks, and here their log. */
async function openTab(context, url, log) {
  const page = await context.newPage();
  const requests = [];
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && log.push(message.text()));
  page.on('pageerror', (error) => log.push(error.message));
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(url, { waitUntil: 'networkidle' });

  const render = () => page.clock.runFor(FRAME);
  await render();
  return {
    page,
    log,
    requests,
    reload: () => page.reload({ waitUntil: 'networkidle' }).then(render),
    openSecondTab: () => openTab(context, page.url(), log),
    choose: (title) => page.getByRole('radio', { name: title }).check().then(render),
    click: (name) => page.getByRole('button', { name }).click().then(render),
    write: (text) => page.getByLabel('Policy').fill(text).then(render),
    /** Presses a key, and returns the name of what then has the focus, if the focus can be seen. */
    async press(key) {
      await page.keyboard.press(key).then(render);
      return page.evaluate(readFocus);
    },
    /** Lets time pass, and returns what the page then shows. */
    async after(milliseconds) {
      await page.clock.runFor(milliseconds + FRAME);
      return page.evaluate(readScene);
    },
  };
}

// The rest runs in the page.

function seedRandom() {
  let state = 42;
  Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647;
}

function readFocus() {
  const { activeElement, defaultView } = document;
  const { outlineStyle } = defaultView.getComputedStyle(activeElement.closest('label') ?? activeElement);
  return outlineStyle === 'none' ? undefined : (activeElement.labels?.[0] ?? activeElement).textContent.trim();
}

function readScene() {
  const all = (selector) => [...document.querySelectorAll(`.plot ${selector}`)];
  const textOf = (id) => document.getElementById(id).innerText.trim();
  return {
    verdict: textOf('verdict'),
    saving: textOf('saving'),
    totals: { events: +textOf('events'), outputs: +textOf('outputs'), drops: +textOf('drops') },
    watermark: all('.watermark:not(.own)').map(({ dataset }) => +dataset.time)[0],
    ownWatermarks: all('.watermark.own').map(({ dataset }) => +dataset.time),
    events: all('.event').map(({ dataset, classList, parentElement }) => ({
      sensor: parentElement.dataset.key,
      time: +dataset.time,
      dropped: classList.contains('dropped'),
    })),
    windows: all('.window').map(({ dataset, classList, textContent }) => ({
      start: +dataset.start,
      end: +dataset.end,
      key: dataset.key,
      partial: classList.contains('partial'),
      early: classList.contains('early'),
      text: textContent.trim(),
    })),
  };
}
