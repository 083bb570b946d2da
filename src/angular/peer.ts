// Checks Angular's version, and hands on the names that older versions lack. Importing one of those by name would fail
// before the check could run. Each function of the entry uses one, so a bundler keeps this file and its check.
import * as core from '@angular/core';

const OLDEST_MAJOR = 19;

if (Number(core.VERSION.major) < OLDEST_MAJOR) {
  throw new Error(
    `rxjs-windowing/angular needs Angular ${OLDEST_MAJOR} or later, but found ${core.VERSION.full}. ` +
      'Upgrade with "ng update", or use rxjs-windowing and rxjs-windowing/config, which need no Angular.',
  );
}

export const assertInInjectionContext = core.assertInInjectionContext;
export const DestroyRef = core.DestroyRef;
export const effect = core.effect;
export const isSignal = core.isSignal;
export const makeEnvironmentProviders = core.makeEnvironmentProviders;
export const PendingTasks = core.PendingTasks;
export const untracked = core.untracked;
