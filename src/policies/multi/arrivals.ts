import type { AnyEvent, Event } from '../../events/event.js';
import type { CommonSettings } from '../../options/common.js';
import { extend } from '../../options/extend.js';
import type { GroupingSettings } from '../window/options.js';

/** An event from one of several inputs: the event itself is the content, under its own stamp. */
export interface Tagged extends Event<AnyEvent> {
  readonly input: number;
}

/** Says that an input is being subscribed to, or has completed. */
export interface Notice {
  readonly input: number;
  readonly notice: 'subscribed' | 'completed';
}

/** What a policy with several inputs takes. */
export type Arrival = Tagged | Notice;

export function isNotice(arrival: Arrival): arrival is Notice {
  return 'notice' in arrival;
}

/** Tags what an input sent. The policy checks that it is an event. */
export function tag(input: number, event: AnyEvent): Tagged {
  return { stamp: event?.stamp, content: event, input };
}

/**
 * The settings again, for tagged events. The user's callbacks still see their own. The keying is also told the input's
 * index, since a join may have a selector for each.
 */
export function untagging<S extends CommonSettings & GroupingSettings>(settings: S): S {
  const { keyBy, onDrop } = settings;
  const keyOf = (event: unknown, tagged: unknown): unknown =>
    keyBy!.keyOf((event as AnyEvent).content, event, (tagged as Tagged).input);
  const untaggingDrop: CommonSettings['onDrop'] = (arrival, ...why) => {
    if (!isNotice(arrival as Arrival)) onDrop!((arrival as Tagged).content, ...why);
  };
  return extend(settings, { keyBy: keyBy && extend(keyBy, { keyOf }), onDrop: onDrop && untaggingDrop });
}
