import type { Time } from '../../time/time.js';
import type { CorePolicy } from '../core-policy.js';
import { laneSaver, restoreLanes, saveAppointment, type SavedAppointment, type SavedLane } from '../saving/lanes.js';
import { saveNumber, type SavedNumber, type SavedPolicy, type Saver } from '../saving/saver.js';
import type { NewKeys } from '../watermark/event-time.js';
import type { Watermark } from '../watermark/watermark.js';
import type { Notice } from './notices.js';
import type { PerKeyPolicy } from './per-key.js';

interface Shared {
  /** The reading of the silence clock, which the keys' times are on. It goes on from there when it is restored. */
  readonly now: number;
  readonly startedAt: number;
  readonly notices: readonly Notice<unknown>[];
  readonly newKeys: Readonly<Record<keyof NewKeys, SavedNumber>>;
}

interface KeyState {
  /** All the state of the key's own policy. */
  readonly policy: SavedPolicy;
  readonly timer?: SavedAppointment;
  /** Behind a retired delay: how far its events, and its silence, could take its watermark at its last step. */
  readonly ceilings?: readonly [byEvents: SavedNumber, byTime: SavedNumber];
}

/** Silence is saved as how long it has lasted. Counted from a fixed time, it doesn't change while a key is silent. */
const FIXED_TIME: Time = { now: () => 0, setBack: () => 0 };

export function perKeySaver(
  policy: PerKeyPolicy<unknown, unknown>,
  saverOf: (policy: CorePolicy) => Saver,
): Saver<Shared, SavedLane<KeyState>> {
  const { store, clock, eventTime } = policy;
  return {
    ...laneSaver(store, (lane): KeyState => {
      const saver = saverOf(lane.policy);
      return {
        policy: { shared: saver.shared(FIXED_TIME), keys: saver.keys() },
        timer: lane.timer && saveAppointment(lane.timer),
        ceilings: saveCeilings(lane.policy.eventTime.watermark),
      };
    }),
    shared: (time) => ({
      now: clock.now(time),
      startedAt: policy.startedAt,
      notices: [...policy.notices],
      newKeys: { value: saveNumber(eventTime.newKeys.value), latestGone: saveNumber(eventTime.newKeys.latestGone) },
    }),
    restore({ shared, keys }, time): void {
      clock.lag = time.now() - shared.now;
      policy.startedAt = shared.startedAt;
      policy.notices = [...shared.notices];
      restoreLanes(store, keys, (key, state, rebook) => {
        const lane = policy.createLane(key);
        saverOf(lane.policy).restore(state.policy, FIXED_TIME);
        lane.timer = state.timer && rebook(policy.timers.agenda, state.timer, lane);
        if (state.ceilings) {
          const { watermark } = lane.policy.eventTime;
          [watermark.eventCeiling, watermark.timeCeiling] = [Number(state.ceilings[0]), Number(state.ceilings[1])];
          eventTime.hasAppliedCeilings = true;
        }
        policy.reweigh(lane);
        return lane;
      });
      eventTime.newKeys = { value: Number(shared.newKeys.value), latestGone: Number(shared.newKeys.latestGone) };
    },
  };
}

function saveCeilings({ eventCeiling, timeCeiling }: Watermark): KeyState['ceilings'] {
  return Math.min(eventCeiling, timeCeiling) < Infinity
    ? [saveNumber(eventCeiling), saveNumber(timeCeiling)]
    : undefined;
}
