import { Observable, type Observer } from 'rxjs';
import { countingPolicy, createEvent, EventBuffer, InputError, temporalPolicy } from '../../src/index.js';
import { at, membersOf } from './support.js';

afterEach(() => void jest.restoreAllMocks());

const bufferWith = (watermark: unknown): EventBuffer<number> =>
  new EventBuffer<number>({ policy: temporalPolicy({ windowLength: 10, watermark: watermark as Observable<number> }) });

function throwing(): never {
  throw new Error('no');
}

describe("an EventBuffer's watermark Observable", () => {
  it('may be of another library, and is not heard after stop()', async () => {
    const observers: Observer<number>[] = [];
    const unsubscribe = jest.fn();
    const buffer = bufferWith({
      subscribe(observer: Observer<number>) {
        observers.push(observer);
        return { unsubscribe };
      },
    });
    await buffer.add(at(1));
    observers[0]!.next(10);
    expect(membersOf(await buffer.takeWindow())).toEqual([1]);
    buffer.stop();
    expect(unsubscribe).toHaveBeenCalledTimes(1);

    buffer.start();
    observers[0]!.next(100);
    await buffer.add(at(11));
    buffer.stop();
    expect(membersOf(await buffer.takeWindow())).toEqual([11]);
  });

  it.each([
    ['of RxJS', new Observable(() => throwing)],
    ['of another library', { subscribe: () => ({ unsubscribe: throwing }) }],
    [
      'that ends inside subscribe',
      new Observable((subscriber) => {
        subscriber.complete();
        return throwing;
      }),
    ],
  ])('costs no window if the teardown of one %s throws', async (_, watermark) => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const buffer = bufferWith(watermark);
    const window = buffer.takeWindow();
    await buffer.add(at(1));
    buffer.stop();
    expect(membersOf(await window)).toEqual([1]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('teardown'), expect.any(Error)]]);
  });

  it('gives its windows and then its own error, if it fails and its teardown throws', async () => {
    jest.spyOn(console, 'warn').mockImplementation(() => {});
    let observer!: Observer<number>;
    const buffer = bufferWith({
      subscribe(given: Observer<number>) {
        observer = given;
        return { unsubscribe: throwing };
      },
    });
    await buffer.add(at(1));
    observer.error(new Error('lost'));
    expect(membersOf(await buffer.takeWindow())).toEqual([1]);
    await expect(buffer.takeWindow()).rejects.toThrow('lost');
  });

  it('fails a takeWindow() if its subscribe throws', async () => {
    await expect(bufferWith({ subscribe: throwing }).takeWindow()).rejects.toThrow('no');
  });
});

describe("the options of an EventBuffer's policy", () => {
  it("ifInvalid: 'drop' gives onDrop the event and the cause, frees its room and keeps the window open", async () => {
    const onDrop = jest.fn();
    const keyBy = (n: number): string => (n < 0 ? throwing() : 'all');
    const policy = countingPolicy<number, string>({ size: 2, keyBy, ifInvalid: 'drop' });
    const buffer = new EventBuffer<number>({ capacity: 2, policy, onDrop });
    const window = buffer.takeWindow();
    for (const n of [1, -1, 2]) await buffer.add(at(n));
    expect(membersOf(await window)).toEqual([1, 2]);
    expect(onDrop.mock.calls).toEqual([[expect.objectContaining({ content: -1 }), 'error', expect.any(InputError)]]);
  });

  it('a list keyBy gives the array of the parts as the key', async () => {
    const buffer = new EventBuffer<string>({
      policy: countingPolicy({ size: 2, keyBy: [(text: string) => text[0], (text: string) => text[1]] }),
    });
    await buffer.addAll(['ax1', 'ay2', 'ax3'].map((text) => createEvent(text)));
    const window = await buffer.takeWindow();
    expect([window!.key, membersOf(window)]).toEqual([
      ['a', 'x'],
      ['ax1', 'ax3'],
    ]);
  });
});
