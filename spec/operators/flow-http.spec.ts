// A real server on loopback, real timers, and no bound on how long anything takes.
import { createServer, request, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { interval, lastValueFrom, take, toArray } from 'rxjs';
import { batchMap, rateLimit } from '../../src/index.js';

const LIMIT = 7;
const PER = 250;
const COUNT = 30;

/** Takes lists of numbers. It answers 429 to a request if `limit` others have come within `per`, and is slow at times. */
class LimitedServer {
  readonly stored: number[] = [];
  readonly #acceptedAt: number[] = [];
  readonly #server: Server = createServer((request, response) => void this.#answer(request, response));

  constructor(
    private readonly limit: number,
    private readonly per: number,
  ) {}

  async listen(): Promise<this> {
    await new Promise<void>((resolve) => this.#server.listen(0, '127.0.0.1', resolve));
    return this;
  }

  close(): Promise<unknown> {
    this.#server.closeAllConnections();
    return new Promise((resolve) => this.#server.close(resolve));
  }

  /** Gives the status of the answer. */
  post(values: number[]): Promise<number> {
    const { port } = this.#server.address() as AddressInfo;
    return new Promise((resolve, reject) => {
      request({ host: '127.0.0.1', port, method: 'POST', agent: false }, (response) => {
        response.resume().on('end', () => resolve(response.statusCode!));
      })
        .on('error', reject)
        .end(JSON.stringify(values));
    });
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const now = performance.now();
    const isOverLimit = this.#acceptedAt.filter((time) => now - time < this.per).length >= this.limit;
    const isSlow = !isOverLimit && this.#acceptedAt.push(now) % 9 === 0;
    const values = (await json(request)) as number[];
    if (!isOverLimit) this.stored.push(...values);
    if (isSlow) await sleep(this.per * 1.5);
    response.statusCode = isOverLimit ? 429 : 200;
    response.end();
  }
}

it('rateLimit and batchMap get each value to a server once, and never go over its limit', async () => {
  const server = await new LimitedServer(LIMIT, PER).listen();
  try {
    const statuses = interval(3).pipe(
      take(COUNT),
      // Two requests of any span can carry values that left before it: one that was slow on its way, and the one that
      // waited for that. All others began within the span, however the network or the machine stalls. The longer `per`
      // allows for the server's clock.
      rateLimit(LIMIT - 2, PER * 1.1),
      // With a `size`, the backlog of a slow answer would go as many requests in a row.
      batchMap((values) => server.post(values)),
      toArray(),
    );
    expect(new Set(await lastValueFrom(statuses))).toEqual(new Set([200]));
    expect(server.stored).toEqual([...Array(COUNT).keys()]);
  } finally {
    await server.close();
  }
});
