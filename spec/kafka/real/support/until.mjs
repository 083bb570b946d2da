import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE = 120_000;
const PAUSE = 100;

/** Waits for a condition, and gives its value. `what` goes on from "waiting until". */
export async function until(what, condition) {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    const value = await condition();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting until ${what}.`);
    await sleep(PAUSE);
  }
}
