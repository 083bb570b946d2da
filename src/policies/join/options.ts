import type { Selector } from '../../aggregates/aggregate.js';
import type { Event } from '../../events/event.js';
import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../../options/common.js';
import { flag } from '../../options/rules.js';
import { durationRule, wait } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';
import type { Keying } from '../keys/keying.js';
import {
  doubtAboutForgetting,
  watermarkConflicts,
  watermarkRules,
  type WatermarkOptions,
  type WatermarkSettings,
} from '../watermark/options.js';
import { joinKeyRule } from './keying.js';

/** A selector, or one for each part of the key. */
export type JoinKey<T, E> = Selector<T, unknown, E> | readonly Selector<T, unknown, E>[];

/** What both joins take. `L` and `R` are the contents of the inputs' events, `EL` and `ER`. */
export interface JoinOptions<L, R, EL, ER> extends WatermarkOptions, CommonOptions<EL | ER> {
  /** Only events of one key are joined. It reads the events of both inputs, or is `{ left, right }`. */
  readonly keyBy?: JoinKey<L | R, EL | ER> | { readonly left: JoinKey<L, EL>; readonly right: JoinKey<R, ER> };
}

export interface IntervalJoinOptions<
  L,
  R,
  Unmatched extends boolean = boolean,
  EL = Event<L>,
  ER = Event<R>,
> extends JoinOptions<L, R, EL, ER> {
  /** How much earlier than the left event the right one may be. Default: 0. If negative, it must be that much later. */
  readonly before?: Duration;
  /** How much later than the left event the right one may be. Default: 0. If negative, it must be that much earlier. */
  readonly after?: Duration;
  /** A left event that finds no partner leaves with `right: null`. */
  readonly unmatched?: Unmatched;
}

export interface AsOfJoinOptions<L, R, EL = Event<L>, ER = Event<R>> extends JoinOptions<L, R, EL, ER> {
  /** How much earlier than the left event the right one may be. Default: `'Infinity'`. */
  readonly tolerance?: Duration;
}

export interface JoinSettings extends WatermarkSettings, CommonSettings {
  readonly keyBy?: Keying;
}

export interface IntervalJoinSettings extends JoinSettings {
  readonly before?: number;
  readonly after?: number;
  readonly unmatched?: boolean;
}

export interface AsOfJoinSettings extends JoinSettings {
  readonly tolerance?: number;
}

const bound = /* @__PURE__ */ durationRule('a finite duration, like 500, "2s" or "-2s"', Number.isFinite);

export const intervalJoinSpec: OptionSpec<IntervalJoinSettings> = {
  name: 'intervalJoin',
  positional: ['before', 'after'],
  rules: { before: bound, after: bound, keyBy: joinKeyRule, unmatched: flag, ...watermarkRules, ...commonRules },
  slips: { tolerance: 'Give "before" and "after". For only the last right event, use asOfJoin.' },
  conflicts(settings, fault) {
    const { before = 0, after = 0 } = settings;
    if (before + after < 0) {
      const cause = `before (${before} ms) and after (${after} ms) leave no time for a right event.`;
      const cure = 'It must lie from left - before to left + after, so make their sum 0 or more.';
      fault(before < 0 ? 'before' : 'after', `${cause} ${cure}`);
    }
    watermarkConflicts(settings, fault);
  },
  doubt(settings) {
    const { before = 0, after = 0 } = settings;
    return doubtAboutForgetting(settings, before > after ? 'before' : 'after', Math.max(before, after));
  },
};

export const asOfJoinSpec: OptionSpec<AsOfJoinSettings> = {
  name: 'asOfJoin',
  positional: ['tolerance'],
  rules: { tolerance: wait, keyBy: joinKeyRule, ...watermarkRules, ...commonRules },
  slips: {
    before: 'How far it looks back is its "tolerance".',
    after: 'It only looks back. For right events after the left one, use intervalJoin.',
    unmatched: 'A left event with no partner always leaves, with right: null.',
  },
  conflicts: watermarkConflicts,
  doubt: (settings) => doubtAboutForgetting(settings, 'tolerance', settings.tolerance ?? Infinity),
};
