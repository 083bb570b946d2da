import { HttpClient } from '@angular/common/http';
import { inject, InjectionToken } from '@angular/core';
import { shareReplay } from 'rxjs';
import type { PolicyDescription } from 'rxjs-windowing/config';
import type { Trouble } from './sensors';

export interface Preset {
  readonly name: string;
  readonly title: string;
  readonly lesson: string;
  readonly experiment: string;
  /** What is wrong with the sensors. Default: a slow network. */
  readonly trouble?: Trouble;
}

/** One request, shared by `provideWindowing`, which runs the policies, and the editor, which shows their text. */
export const POLICY_FILE = new InjectionToken('policies.json', {
  factory: () => inject(HttpClient).get<Record<string, PolicyDescription>>('policies.json').pipe(shareReplay(1)),
});

/** The names in public/policies.json, and what each has to teach. */
export const PRESETS: readonly Preset[] = [
  {
    name: 'tumbling',
    title: 'Tumbling',
    lesson: 'Counts the readings of every 2 s. A window closes when the watermark passes its end.',
    experiment: 'Raise maxOutOfOrder to 6s: the drops stop, and each result comes later.',
  },
  {
    name: 'sliding',
    title: 'Sliding',
    lesson: 'The mean temperature of the last 4 s, every second. Each reading counts in four windows.',
    experiment: 'Change "mean" to "max", or windowShift to 2s.',
  },
  {
    name: 'perSensor',
    title: 'Per sensor',
    lesson: 'keyBy gives each sensor windows of its own. They share one watermark, so they close together.',
    experiment: 'Remove keyBy to get the highest reading of all.',
  },
  {
    name: 'lateness',
    title: 'Allowed lateness',
    lesson: 'Windows close without waiting, and are emitted again for each late reading that joins them.',
    experiment: 'Send a late event and watch an old count go up.',
  },
  {
    name: 'sessions',
    title: 'Sessions',
    lesson: 'A session lasts as long as its sensor keeps reporting, and ends after 1 s of silence.',
    experiment: 'Set gap to 300ms to break the bursts apart.',
  },
  {
    name: 'batches',
    title: 'Batches',
    lesson:
      'Eight readings in order of arrival, or fewer after 3 s. Nothing is late, so a straggler stretches its batch.',
    experiment: 'Set maxWait to 1s to see batches leave before they are full.',
  },
  {
    name: 'pipeline',
    title: 'Pipeline',
    lesson: 'An array is a pipeline. This one sorts the readings by time, then batches them, so no batches overlap.',
    experiment: 'Add "active": false to the first stage.',
  },
  {
    name: 'liveCount',
    title: 'Live count',
    lesson: 'emitEarly answers while a window is open. Each early count replaces the last, until the final one comes.',
    experiment: 'Set emitEarly to 1s for at most one update a second.',
  },
  {
    name: 'skewedClocks',
    title: 'Skewed clocks',
    lesson: 'The kitchen’s clock is 2 s slow, and the cellar’s 6 s. With a watermark for each, nothing is late.',
    experiment: 'Change watermark to "events": all share the attic’s time, and the cellar loses every reading.',
    trouble: 'skewedClocks',
  },
  {
    name: 'gaps',
    title: 'Gaps',
    lesson: 'The cellar keeps going offline. emitEmpty gives it a count of 0 for each window that it misses.',
    experiment: 'Set emitEmpty to false: the zeros become holes.',
    trouble: 'outages',
  },
];
