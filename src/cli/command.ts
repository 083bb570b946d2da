import { readFile, realpath } from 'node:fs/promises';
import { resolve } from 'node:path';
import { requestOf, type Request } from './arguments.js';
import { check } from './check.js';
import { causeOf, UsageError } from './faults.js';
import { HELP } from './help.js';
import type { Io } from './io.js';
import { Log } from './log.js';
import { Output, OutputError } from './write/output.js';
import { run } from './run.js';

/** Carries out a command line, and gives the exit status. It never rejects. */
export async function command(args: readonly string[], io: Io): Promise<number> {
  const log = new Log(io.stderr);
  const output = new Output(io.stdout, () => log.clearProgress());
  let status = 0;
  try {
    if (!(await carryOut(requestOf(args), io, output, log))) status = 1;
    await output.flush();
    return status;
  } catch (error) {
    log.clearProgress();
    // The reader has seen enough, as `head` has after its lines.
    if (error instanceof OutputError && error.isReaderGone) return status;
    log.line(`rxjs-windowing: ${causeOf(error)}`);
    if (!(error instanceof UsageError)) return 1;
    log.line('See rxjs-windowing --help.');
    return 2;
  }
}

/** False if an input was bad, which has then been reported. */
async function carryOut(request: Request, io: Io, output: Output, log: Log): Promise<boolean> {
  if (request.name === 'check') return check(request, io, output, log);
  if (request.name === 'run') return run(request, io, output, log);
  // Only this command needs RxJS, which takes as long to load as a small file does to run.
  if (request.name === 'kafka') return (await import('./kafka.js')).kafka(request, io, log);
  output.text(request.name === 'help' ? HELP : `${await versionOf(io.argv[1]!)}\n`);
  return true;
}

/** This code is built as CommonJS and as ESM, which share no name for its own place. The script's path serves both. */
async function versionOf(script: string): Promise<string> {
  const manifest = resolve(await realpath(script), '../../../../package.json');
  return (JSON.parse(await readFile(manifest, 'utf8')) as { version: string }).version;
}
