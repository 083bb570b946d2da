import { Writable } from 'node:stream';
import { setImmediate as turn } from 'node:timers/promises';
import { cli, file, lines, PASS, Sink } from './harness';

const args = (policy: object = PASS): string[] => ['run', file('p.json', policy), '--time', 't'];

/** Chunks of 100 events, which notes how far it was read and whether it was closed. */
function source(chunks: number, onChunk = (): void => {}) {
  const state = { read: 0, isClosed: false };
  async function* stdin(): AsyncGenerator<Uint8Array> {
    try {
      for (; state.read < chunks; state.read++) {
        onChunk();
        yield Buffer.from(lines(...Array<number>(100).fill(0)));
      }
    } finally {
      state.isClosed = true;
    }
  }
  return { state, stdin: stdin() };
}

/** Takes no write until it is opened. */
class Gate extends Sink {
  #open = (): void => {};
  #reach = (): void => {};
  readonly #opened = new Promise<void>((resolve) => (this.#open = resolve));
  readonly #reached = new Promise<void>((resolve) => (this.#reach = resolve));

  override _write(chunk: Buffer, encoding: string, done: () => void): void {
    this.#reach();
    void this.#opened.then(() => super._write(chunk, encoding, done));
  }

  /** Resolves when a writer that doesn't wait would have run on. */
  async blocked(): Promise<void> {
    await this.#reached;
    for (let i = 0; i < 20; i++) await turn();
  }

  open(): void {
    this.#open();
  }
}

const failing = (code: string): Writable =>
  new Writable({ write: (_, __, done) => done(Object.assign(new Error(code), { code })) });

describe('streams', () => {
  it('stops reading while the output is not taken', async () => {
    const [{ state, stdin }, stdout] = [source(100), new Gate()];
    const done = cli(args(), { stdin, stdout });
    await stdout.blocked();
    expect(state.read).toBeLessThan(12);
    stdout.open();
    expect((await done).status).toBe(0);
    expect(stdout.text.split('\n')).toHaveLength(10_001);
  });

  it('hands over a burst of windows a block at a time', async () => {
    const stdout = new Gate();
    const policy = { type: 'temporal', windowLength: 1, emitEmpty: true };
    const done = cli([...args(policy), file('gap.jsonl', lines(0, 9999))], { stdout });
    await stdout.blocked();
    expect(stdout.writableLength).toBeLessThan(70_000);
    stdout.open();
    expect((await done).err).toContain('10000 windows');
  });

  it.each([
    ['JSON Lines', lines(1, 2)],
    ['an array', '[{"t":1},{"t":2},'],
    ['CSV', 't,v\n1,a\n2,b\n'],
  ])('prints results of %s while the input is still open', async (_, start) => {
    const stdout = new Gate();
    async function* stdin(): AsyncGenerator<Uint8Array> {
      yield Buffer.from(start);
      await stdout.blocked();
      stdout.open();
      if (start.startsWith('[')) yield Buffer.from(']');
    }
    expect((await cli(args({ type: 'selectNext' }), { stdin: stdin(), stdout })).err).toContain('2 windows');
  });

  it('ends quietly when the reader leaves, and lets go of the input', async () => {
    const { state, stdin } = source(Infinity);
    expect(await cli(args(), { stdin, stdout: failing('EPIPE') })).toEqual({ status: 0, out: '', err: '' });
    expect(state.isClosed).toBe(true);
  });

  it("keeps check's verdict when the reader leaves", async () => {
    const files = [file('good.json', PASS), file('bad.json', '{}')];
    expect((await cli(['check', ...files], { stdout: failing('EPIPE') })).status).toBe(1);
  });

  it("fails when the output can't be written", async () => {
    const { status, err } = await cli(args(), { stdin: source(1).stdin, stdout: failing('ENOSPC') });
    expect([status, err]).toEqual([1, "rxjs-windowing: can't write the output: ENOSPC"]);
  });
});

describe('progress', () => {
  async function stderrOf(isTTY: boolean, msPerChunk: number): Promise<string> {
    let now = 0;
    jest.spyOn(Date, 'now').mockImplementation(() => now);
    const stderr = Object.assign(new Sink(), { isTTY });
    await cli(args(), { stdin: source(2, () => (now += msPerChunk)).stdin, stderr });
    return stderr.text;
  }
  const counts = '200 events: 200 passed on, 0 dropped\n';

  it('shows on a terminal in a long run, and is erased', async () => {
    expect(await stderrOf(true, 1000)).toBe(`0.0 MB, 100 events\x1b[K\r0.0 MB, 200 events\x1b[K\r\x1b[K${counts}`);
  });

  it("doesn't show in a short run, or in a file", async () => {
    expect(await stderrOf(true, 10)).toBe(counts);
    expect(await stderrOf(false, 1000)).toBe(counts);
  });
});
