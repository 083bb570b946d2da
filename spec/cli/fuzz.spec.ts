import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { BadInput, BadRow } from '../../src/cli/faults';
import type { Io } from '../../src/cli/io';
import { needsOf } from '../../src/cli/policy/needs';
import { Source } from '../../src/cli/read/bytes/source';
import type { ReadOptions } from '../../src/cli/read/options';
import { readRecording } from '../../src/cli/read/recording';
import { chunked, lines, type Data } from './harness';

const seed = Number(process.env['SEED'] ?? 2026);
const factor = Number(process.env['RUNS'] ?? 1);
const needs = needsOf([{ type: 'selectNext', keyBy: 'k', aggregate: { op: 'sum', field: 'v' } }]);

/** What the readers make of a file: an entry for each row, and one for a fault that ends it. Any other error is thrown. */
async function read(data: Data, size: number, options: ReadOptions): Promise<unknown[]> {
  const source = new Source('-', { stdin: chunked(data, size) } as unknown as Io);
  const results: unknown[] = [];
  try {
    for await (const batch of readRecording(source, {
      time: 't',
      ...options,
      ...needs,
      keepsContent: true,
      warn: () => {},
    })) {
      for (const row of batch) {
        if (!(row instanceof BadRow)) expect(Number.isFinite(row.event.stamp.startTime)).toBe(true);
        results.push(row instanceof BadRow ? { bad: row.line } : row.event.content);
      }
    }
  } catch (error) {
    if (!(error instanceof BadInput)) throw error;
    results.push({ fault: error.line });
  }
  return results;
}

const ROWS = [
  { t: '2024-03-01T12:00:00Z', k: 'é', v: 1.5 },
  { t: '31/01/2024 3:04 PM', k: 'a "b"', v: '1,234.5' },
  { t: 1709294400000, k: [{}], v: null },
];
const CSV = 't,k,v\n2024-03-01T12:00:00Z,é,1.5\n31/01/2024 3:04 PM,"a ""b""\nc","1,234"\n1709294400000,,\n';
const SAMPLES: [string, string, ReadOptions][] = [
  ['CSV', CSV, { delimiter: ',' }],
  ['TSV', `Title\r\n${CSV.replaceAll(',', '\t')}`, {}],
  ['CSV without a header', CSV.slice(6), { columns: ['t', 'k', 'v'] }],
  ['JSON Lines', lines(...ROWS), {}],
  ['an array', JSON.stringify(ROWS, null, 1), {}],
  ['a wrapper', JSON.stringify({ a: ['"'], data: { rows: ROWS }, z: {} }), { records: 'data.rows' }],
];
const PIECES = [
  ...'"\\,;\t\n\r[]{}:.-e0 \0é\uFEFF',
  '""',
  '\n{',
  '\n[',
  't',
  '1e999',
  '9'.repeat(30),
  '{"$date":',
  '__proto__',
  '"stamp":{"startTime":',
];

const piece = fc.oneof(
  { weight: 5, arbitrary: fc.constantFrom(...PIECES).map((text) => Buffer.from(text)) },
  { weight: 1, arbitrary: fc.uint8Array({ maxLength: 4 }) },
);
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(6), piece), { minLength: 1, maxLength: 6 });

function edited(data: Data, changes: [place: number, removed: number, added: Uint8Array][]): Buffer {
  return changes.reduce((bytes: Buffer, [place, removed, added]) => {
    const at = place % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
  }, Buffer.from(data));
}

describe('the readers', () => {
  it.each(SAMPLES)('give events or a fault of ours for damaged %s', async (_, sample, options) => {
    expect(await read(sample, Infinity, options)).toMatchObject([{ v: 1.5 }, {}, { v: null }]);
    await fc.assert(
      fc.asyncProperty(edits, fc.integer({ min: 8, max: 200 }), fc.boolean(), async (changes, size, isPacked) => {
        await read(edited(isPacked && size % 4 === 0 ? gzipSync(sample) : sample, changes), size, options);
      }),
      { seed, numRuns: 300 * factor },
    );
  });

  const damage = fc
    .array(fc.constantFrom(...PIECES.filter((each) => each !== '\r')), { maxLength: 12 })
    .map((parts) => parts.join(''));

  it.each([
    ['CSV', 't,k,v\n1,a,1\n', '\n2,b,2\n3,c,3\n'],
    ['JSON Lines', lines({ t: 1 }), `\n${lines({ t: 2 }, { t: 3 })}`],
  ])(
    'read damaged %s the same wherever the chunks are cut, and lose no row after it in silence',
    async (_, start, end) => {
      await fc.assert(
        fc.asyncProperty(damage, fc.integer({ min: 1, max: 20 }), async (middle, size) => {
          const whole = await read(start + middle + end, Infinity, {});
          expect(await read(start + middle + end, size, {})).toEqual(whole);
          if (!Object.hasOwn(whole.at(-1)!, 'fault')) expect(whole.slice(-2)).toMatchObject([{ t: 2 }, { t: 3 }]);
        }),
        { seed, numRuns: 500 * factor },
      );
    },
  );

  it('give back any text that was written as CSV', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'",;\t\n aé') }).map((inner) => `x${inner}x`);
    await fc.assert(
      fc.asyncProperty(
        fc.array(text),
        fc.constantFrom(...',;|'),
        fc.integer({ min: 1, max: 40 }),
        async (keys, delimiter, size) => {
          const rows = [['t', 'k', 'v'], [0, 'x', 1], ...keys.map((k) => [0, `"${k.replaceAll('"', '""')}"`, 1])];
          const data = rows.map((cells) => cells.join(delimiter)).join('\r\n');
          expect(await read(data, size, {})).toEqual(['x', ...keys].map((k) => ({ t: 0, k, v: 1 })));
        },
      ),
      { seed, numRuns: 200 * factor },
    );
  });

  // At this size, work that grew with the square of it would not end.
  it.each([
    ['quotes that each open the next line', `t,k,v\n1,a,1\n${'a","b\n'.repeat(50_000)}`],
    ['one name over and over', `t,k,v${',x'.repeat(50_000)}\n1,a,1\n`],
    ['spaces in a time', `t,k,v\n1,a,1\n1${' '.repeat(500_000)}x,a,1\n`],
    ['digits in a number', `t,k,v\n1,a,1\n1,a,${'1'.repeat(500_000)}.1.x\n`],
    ['commas and spaces', `{"t":1}\n{"t":1,${' '.repeat(500_000)},,}\n`],
  ])('get through %s', async (_, data) => {
    expect((await read(data, 65_536, {}))[0]).toMatchObject({ t: 1 });
  });
});
