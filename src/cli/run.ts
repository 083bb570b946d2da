import { stagesOf } from '../config/description.js';
import type { RunRequest } from './arguments.js';
import { faultIn, UsageError } from './faults.js';
import { nameOf, STDIN, type Io } from './io.js';
import type { Log } from './log.js';
import { OutputError, type Output } from './write/output.js';
import { needsOf } from './policy/needs.js';
import { loadPolicy } from './policy/load.js';
import { orderHint } from './policy/swapped.js';
import { readRecording } from './read/recording.js';
import { Source } from './read/bytes/source.js';
import { withArrivals } from './replay/arrivals.js';
import { Replay } from './replay/replay.js';
import { summaryOf } from './replay/summary.js';
import { counted } from '../errors/words.js';

/** Replays a recording through a policy. False if either was bad. */
export async function run(request: RunRequest, io: Io, output: Output, log: Log): Promise<boolean> {
  if (request.events === STDIN && io.stdin.isTTY) throw new UsageError('name a file of events, or pipe them in.');
  const description = await loadPolicy(request.policy, request, io, log);
  if (!description) {
    const hint = await orderHint(request, io);
    if (hint) log.line(hint);
    return false;
  }

  const stages = stagesOf(description);
  const name = nameOf(request.events);
  const source = new Source(request.events, io);
  const events = readRecording(source, { ...request, ...needsOf(stages), warn: log.warningsOf(name) });
  const replay = new Replay(stages, (value) => output.json(value));
  const { tally } = replay.stages[0]!;
  const progress = (): string => `${source.progress()}, ${counted(tally.events, 'event')}`;

  const failure = await replay.play(withArrivals(events, stages), () => {
    log.progress(progress);
    return output.keepUp();
  });
  if (failure instanceof UsageError || failure instanceof OutputError) throw failure;
  await output.flush();
  if (!failure || tally.events) log.line(summaryOf(replay.stages));
  if (failure) log.line(faultIn(name, failure));
  return !failure;
}
