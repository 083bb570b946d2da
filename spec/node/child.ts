// The service that process.spec.ts starts and kills: node child.js FOLDER INPUT OUTPUT [LINE].
// It reads a file from its start, and appends each window to another. At LINE it tells its parent.
import { appendFileSync, readFileSync, writeSync } from 'node:fs';
import { Subject } from 'rxjs';
import { allOf, countOf, createEvent, sumOf, temporalWindow, type Event } from '../../src/index.js';
import { fileStorage } from '../../src/node/index.js';
import { resumable, savedPosition } from '../../src/resume/index.js';

interface Row {
  readonly line: number;
  readonly time: number;
  readonly key: string;
}

/** How many lines before the saved position it reads again, as a source does that replays from the start of a block. */
const OVERLAP = 5;
/** It stops so many lines after it has told its parent, so that a parent who is slow still has something to kill. */
const LEAD = 4;

async function main(folder: string, input: string, output: string, tellAt = Infinity): Promise<void> {
  const storage = fileStorage(folder);
  const from = Math.max(((await savedPosition(storage, 'windows')) ?? 0) - OVERLAP, 0);
  const windows = temporalWindow<Event<Row>, unknown, string>({
    windowLength: 40,
    windowShift: 20,
    maxOutOfOrder: 10,
    keyBy: ({ key }) => key,
    aggregate: allOf({ n: countOf(), sum: sumOf(({ line }: Row) => line) }),
  });
  const source = new Subject<Event<Row>>();
  source
    .pipe(resumable(windows, { storage, name: 'windows', saveEvery: 0, positionOf: ({ content }) => content.line }))
    .subscribe({
      next: (window) => appendFileSync(output, `${JSON.stringify(window)}\n`),
      error: (error) => {
        console.error(String(error));
        process.exit(1);
      },
    });
  for (const text of readFileSync(input, 'utf8').split('\n').slice(from)) {
    const row: Row = JSON.parse(text);
    source.next(createEvent(row, { time: row.time }));
    if (row.line === tellAt) writeSync(1, 'here\n');
    // Until it is killed, or its parent has gone.
    if (row.line === tellAt + LEAD) return void process.stdin.resume();
  }
  source.complete();
}

const [folder, input, output, line] = process.argv.slice(2);
void main(folder!, input!, output!, line ? Number(line) : undefined);
