import { stagesOf, type PolicyDescription, type StageDescription } from '../config/description.js';
import { counted } from '../errors/words.js';
import type { RunRequest } from './arguments.js';
import { faultIn, located, StateError, UsageError, type Warn } from './faults.js';
import { nameOf, STDIN, type Io } from './io.js';
import type { Log } from './log.js';
import { loadPolicy } from './policy/load.js';
import { needsOf } from './policy/needs.js';
import { orderHint } from './policy/swapped.js';
import { Source } from './read/bytes/source.js';
import type { Recorded } from './read/events/events.js';
import { readRecording } from './read/recording.js';
import { withArrivals } from './replay/arrivals.js';
import { Intake } from './replay/intake.js';
import { OrderWatch } from './replay/order.js';
import { Replay } from './replay/replay.js';
import { sorted } from './replay/sort.js';
import type { StateFile } from './replay/state.js';
import { summaryOf } from './replay/summary.js';
import { CsvFormat } from './write/csv.js';
import { JSON_LINES, type OutputFormat } from './write/format.js';
import { OutputError, type Output } from './write/output.js';
import { Sheet } from './write/sheet.js';
import { TableFormat } from './write/table.js';

const PLAYED_BEFORE =
  'it ends no later than the saved state does. If it was run before, its events are now counted twice.';

/** Replays a recording through a policy. False if either was bad, or the state. */
export async function run(request: RunRequest, io: Io, output: Output, log: Log): Promise<boolean> {
  if (request.events === STDIN && io.stdin.isTTY) throw new UsageError('name a file of events, or pipe them in.');
  const description = await loadPolicy(request.policy, request, io, log);
  if (!description) {
    const hint = await orderHint(request, io);
    if (hint) log.line(hint);
    return false;
  }

  const state = request.state === undefined ? undefined : await stateFile(request.state);
  try {
    return await replayFile(request, description, state, { io, output, log });
  } catch (error) {
    if (state && error instanceof OutputError) {
      log.line(located(state.file, undefined, 'is left as it was, since not all the output was written.'));
    }
    if (!(error instanceof StateError)) throw error;
    log.line(error.message);
    return false;
  } finally {
    await state?.close();
  }
}

/** It is loaded only when asked for, since it brings RxJS and a serialiser with it. */
async function stateFile(file: string): Promise<StateFile> {
  const { StateFile } = await import('./replay/state.js');
  return new StateFile(file);
}

async function replayFile(
  request: RunRequest,
  description: PolicyDescription,
  state: StateFile | undefined,
  { io, output, log }: { io: Io; output: Output; log: Log },
): Promise<boolean> {
  const stages = stagesOf(description);
  const name = nameOf(request.events);
  const warn = log.warningsOf(name);
  const source = new Source(request.events, io);
  const intake = new Intake(request.skipInvalid ?? false, warn);
  const order = new OrderWatch(stages);
  const replay = new Replay(description, output, (fault) => intake.refuse(fault));

  output.format = formatFor(request, stages, warn);
  await state?.resume(replay);
  if (state && replay.hasOlderStages)
    log.line(located(state.file, undefined, 'has stages of another policy, from which this one takes over.'));

  const rows = readRecording(source, { ...request, ...needsOf(stages), warn });
  const read = withProgress(
    intake.eventsOf(rows),
    log,
    () => `${source.progress()}, ${counted(intake.events, 'event')}`,
  );
  const events = request.sort ? sorted(read) : order.watch(read);
  const savedClock = replay.clock;
  const fault = await replay.play(withArrivals(events, stages, savedClock));
  if (state && !fault && intake.events > 0 && replay.clock <= savedClock) warn('played before', PLAYED_BEFORE);
  // A state keeps what is held. After a fault it stays as it was, so the next run holds the same again.
  const faultAtEnd = state ? fault : await replay.end();
  const failure = faultAtEnd ?? intake.faultIfNoneUsed(replay.stages[0]?.tally.refused ?? 0);
  if (failure instanceof UsageError || failure instanceof OutputError) throw failure;
  await (failure ? output.flush() : output.end());

  const late = replay.stages.reduce((sum, { tally }) => sum + (tally.drops.get('late') ?? 0), 0);
  const counts = [intake.summary(), summaryOf(replay.stages, state !== undefined), order.advice(late)];
  if (!failure || replay.stages[0]?.tally.events) for (const line of counts) if (line) log.line(line);
  if (failure) log.line(faultIn(name, failure));
  if (failure && state) log.line(located(state.file, undefined, 'is left as it was.'));
  if (!failure) await state?.save(replay);
  return !failure;
}

function formatFor({ output }: RunRequest, stages: readonly StageDescription[], warn: Warn): OutputFormat {
  if (output === 'csv') return new CsvFormat(new Sheet(stages, warn));
  return output === 'table' ? new TableFormat(new Sheet(stages, warn)) : JSON_LINES;
}

async function* withProgress(
  events: AsyncIterable<readonly Recorded[]>,
  log: Log,
  describe: () => string,
): AsyncGenerator<readonly Recorded[]> {
  for await (const batch of events) {
    log.progress(describe);
    yield batch;
  }
}
