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
  recording: AsyncIterable<readonly Recorded[]>,
  stages: readonly StageDescription[],
  clockAtStart: number,
): AsyncIterable<readonly Recorded[]> {
  const limits = stages.map((stage) =>
    'maxFuture' in stage && stage.active !== false ? parseDuration(stage.maxFuture) : Infinity,
  );
  const maxFuture = Math.min(...limits);
  return maxFuture === Infinity ? recording : withoutStrayJumps(recording, maxFuture, clockAtStart);
}

async function* withoutStrayJumps(
  recording: AsyncIterable<readonly Recorded[]>,
  maxFuture: number,
  clockAtStart: number,
): AsyncGenerator<Recorded[]> {
  let ahead: readonly Recorded[] = [];
  let clock = clockAtStart;

  function isInDoubt(recorded: Recorded): boolean {
    return recorded.arrival === undefined && timeOf(recorded) > clock + maxFuture;
  }

  function arrived(recorded: Recorded, index: number): Recorded {
    const { line, event, arrival = timeOf(recorded) } = recorded;
    const witnesses = isInDoubt(recorded) ? ahead.slice(index + 1, index + 1 + WITNESSES) : [];
    const behind = witnesses.map(timeOf).filter((time) => arrival > time + maxFuture);
    const isStray = behind.length > 0 && behind.length * 2 >= witnesses.length;
    if (!isStray) clock = Math.max(clock, arrival);
    else if (clock === -Infinity) clock = Math.min(...behind);
    return { line, event, arrival: clock };
  }

  /** The events up to the first that is in doubt and still lacks witnesses. */
  function release(hasEnded: boolean): Recorded[] {
    const ready: Recorded[] = [];
    for (const recorded of ahead) {
      const index = ready.length;
      const lacksWitnesses = !hasEnded && index + WITNESSES >= ahead.length;
      if (lacksWitnesses && isInDoubt(recorded)) break;
      ready.push(arrived(recorded, index));
    }
    ahead = ahead.slice(ready.length);
    return ready;
  }

  try {
    for await (const batch of recording) {
      ahead = ahead.concat(batch);
      yield release(false);
    }
  } catch (fault) {
    yield release(true);
    throw fault;
  }
  yield release(true);
}

function timeOf({ event }: Recorded): number {
  return event.stamp.startTime;
}
