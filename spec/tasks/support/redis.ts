import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Redis from 'ioredis';
import { Child } from './child';
import { eventually } from './waiting';

const installed = !spawnSync('redis-server', ['--version']).error;

/** `describe`, for specs that need redis-server. Without it they are skipped, or fail if REQUIRE_REDIS=1. */
export function describeWithRedis(title: string, specs: () => void): void {
  if (installed) return describe(title, specs);
  if (process.env.REQUIRE_REDIS === '1') {
    return it(title, () => Promise.reject(new Error('REQUIRE_REDIS=1, but redis-server is not on the PATH.')));
  }
  process.stderr.write(`Skipped "${title}": redis-server is not on the PATH.\n`);
  describe.skip(title, specs);
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A redis-server of the spec's own, on loopback, with its append-only file on. It keeps its port when restarted. */
export class RedisServer {
  port = 0;
  process!: Child;
  #folder = '';
  readonly #extraArgs: string[];

  constructor(...extraArgs: string[]) {
    this.#extraArgs = extraArgs;
  }

  get url(): string {
    return `redis://127.0.0.1:${this.port}`;
  }

  async start(): Promise<void> {
    const first = !this.#folder;
    this.#folder ||= mkdtempSync(join(tmpdir(), 'rxjs-windowing-redis-'));
    // Another process may take the port between our finding it free and Redis binding it.
    await eventually(async () => {
      if (first) this.port = await freePort();
      const options = { bind: '127.0.0.1', port: `${this.port}`, dir: this.#folder, save: '', appendonly: 'yes' };
      const args = Object.entries(options).flatMap(([name, value]) => [`--${name}`, value]);
      this.process = new Child('redis-server', [...args, ...this.#extraArgs]);
      await eventually(() => expect(this.process.stdout).toMatch(/Ready to accept|Failed listening/));
      expect(this.process.stdout).toContain('Ready to accept');
    });
  }

  /** Kills it, with no chance to save. */
  async kill(): Promise<void> {
    await this.process.stop();
  }

  async call<R = unknown>(command: string, ...args: (string | number)[]): Promise<R> {
    const client = new Redis(this.url, { protocol: 2 });
    try {
      return (await client.call(command, ...args)) as R;
    } finally {
      client.disconnect();
    }
  }

  /** Adds a user with these ACL rules, and gives its URL. */
  async login(user: string, ...rules: string[]): Promise<string> {
    await this.call('ACL', 'SETUSER', user, 'on', '>secret', ...rules);
    return this.url.replace('//', `//${user}:secret@`);
  }

  async remove(): Promise<void> {
    await this.kill();
    rmSync(this.#folder, { recursive: true, force: true });
    this.#folder = '';
  }
}

/** A fresh Redis for each test of the enclosing `describe`. */
export function useRedis(...extraArgs: string[]): RedisServer {
  const redis = new RedisServer(...extraArgs);
  beforeEach(() => redis.start());
  afterEach(() => redis.remove());
  return redis;
}
