import { InputError } from '../../src/index';
import type { KafkaOptions } from '../../src/kafka';
import type { InRecord } from '../../src/kafka/client';
import { spell, toJson } from '../../src/kafka/records';
import { expectError, thrownBy } from '../support/errors';
import { COUNTS, jobOf } from './support';

const ENVELOPE = JSON.stringify({ content: { at: 7 }, stamp: { startTime: 5, endTime: 5, meta: { from: 'x' } } });

function read(text: string, options: Partial<KafkaOptions> = {}, more: Partial<InRecord> = {}) {
  const record = { topic: 'in', partition: 0, offset: 0, value: Buffer.from(text), timestamp: 99, ...more };
  return jobOf(COUNTS, { time: undefined, ...options }).readEvent(record);
}

describe("a record's event", () => {
  it.each<[string, string, Partial<KafkaOptions>, number]>([
    ["the record's timestamp", '{"at":7}', {}, 99],
    ["an envelope's stamp", ENVELOPE, {}, 5],
    ['a path', '{"at":7}', { time: 'at' }, 7],
    ['a path in seconds', '{"at":7}', { time: 'at', timeUnit: 's' }, 7000],
    ['a function', '{"at":7}', { time: (value) => (value as { at: number }).at + 1 }, 8],
    ["a path in an envelope's content", ENVELOPE, { time: 'at' }, 7],
  ])('has its time from %s', (_, text, options, startTime) => {
    expect(read(text, options)).toMatchObject({ content: { at: 7 }, stamp: { startTime } });
  });

  it("keeps an envelope's meta under a new time", () => {
    expect(read(ENVELOPE, { time: 'at' }).stamp.meta).toEqual({ from: 'x' });
  });

  it('is refused with the path of time that it lacks, and its fields', () => {
    expectError(
      thrownBy(() => read('{"at":7,"device":"d7"}', { time: 'ts' })),
      InputError,
      'the record has no "ts", which is the path given as time. Its fields are "at", "device".',
    );
  });

  it('may hold the character that stands in for bad bytes', () => {
    expect(read('"\uFFFD"').content).toBe('\uFFFD');
  });

  it.each<[string, Partial<InRecord>]>([
    ['has no value', { value: null }],
    ['not text in UTF-8', { value: Buffer.from([0x22, 0xff, 0x22]) }],
    ['JSON', { value: Buffer.from('{') }],
    ['has no timestamp', { timestamp: -1 }],
  ])('is refused with "%s"', (words, record) => {
    expectError(
      thrownBy(() => read('1', {}, record)),
      InputError,
      words,
    );
  });
});

describe('an output', () => {
  it('has a key of text as it is, and any other as JSON', () => {
    expect(['a', 1, null, ['a', 1], undefined].map(spell)).toEqual(['a', '1', 'null', '["a",1]', null]);
  });

  it('has a bigint as text', () => {
    expect(toJson({ sum: 2n ** 64n })).toBe('{"sum":"18446744073709551616"}');
  });
});
