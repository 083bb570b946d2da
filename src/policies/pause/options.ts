import type { OptionSpec } from '../../options/check.js';
import { signals, type Signals } from '../../options/common.js';
import { holdingRules, type HoldingOptions, type HoldingSettings } from '../holding/options.js';

export interface PauseWhileOptions<T> extends HoldingOptions<T> {
  /** Values are held while the latest of these is true. */
  readonly paused: Signals<boolean>;
}

export interface PauseSettings extends HoldingSettings {
  readonly paused: Signals<unknown>;
}

export const pauseSpec: OptionSpec<PauseSettings> = {
  name: 'pauseWhile',
  positional: ['paused'],
  required: ['paused'],
  rules: {
    paused: {
      ...signals,
      advice: (value) =>
        typeof value === 'function' ? 'For an Angular signal, write toObservable(paused).' : undefined,
    },
    ...holdingRules,
  },
};
