import type { StageDescription } from '../../config/description.js';
import { parseDuration } from '../../time/duration.js';
import type { Recorded } from '../read/events/events.js';

/** How many of the following events have a say in whether a jump ahead is real. */
const WITNESSES = 100;

/**
 * Makes `maxFuture` work on a recording without arrival times, where the clock would follow even a stray time.
 * An event that is more than `maxFuture` ahead of the clock, and of half of the events after it, arrives without
 * moving the clock. The policy then drops it as it would have live. After a real gap, the others agree with it.
 */
export function withArrivals(
  events: AsyncIterable<Recorded>,
  stages: readonly StageDescription[],
): AsyncIterable<Recorded> {
  const limits = stages.map((stage) =>
    'maxFuture' in stage && stage.active !== false ? parseDuration(stage.maxFuture) : Infinity,
  );
  const maxFuture = Math.min(...limits);
  return maxFuture === Infinity ? events : withoutStrayJumps(events, maxFuture);
}

async function* withoutStrayJumps(events: AsyncIterable<Recorded>, maxFuture: number): AsyncGenerator<Recorded> {
  const ahead: Recorded[] = [];
  let clock = -Infinity;

  const next = (): Recorded => {
    const recorded = ahead.shift()!;
    const { arrival = timeOf(recorded) } = recorded;
    const isInDoubt = recorded.arrival === undefined && arrival > clock + maxFuture;
    const behind = isInDoubt ? ahead.map(timeOf).filter((time) => arrival > time + maxFuture) : [];
    const isStray = behind.length > 0 && behind.length * 2 >= ahead.length;
    if (!isStray) clock = Math.max(clock, arrival);
    else if (clock === -Infinity) clock = Math.min(...behind);
    return { ...recorded, arrival: clock };
  };

  try {
    for await (const recorded of events) if (ahead.push(recorded) > WITNESSES) yield next();
  } catch (fault) {
    while (ahead.length) yield next();
    throw fault;
  }
  while (ahead.length) yield next();
}

function timeOf({ event }: Recorded): number {
  return event.stamp.startTime;
}
