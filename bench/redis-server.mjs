// A redis-server of the benchmark's own.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const HOST = '127.0.0.1';

export const hasRedis = () => !spawnSync('redis-server', ['--version']).error;

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Resolves with what the server has printed by the time that it takes connections. */
function ready(server) {
  let log = '';
  return new Promise((resolve, reject) => {
    server.stdout.setEncoding('utf8').on('data', (text) => {
      log += text;
      if (log.includes('Ready to accept')) resolve(log);
    });
    server.on('close', () => reject(new Error(`redis-server didn't start:\n${log}`)));
  });
}

export async function startRedis() {
  const { default: Redis } = await import('ioredis');
  const connection = { host: HOST, port: await freePort() };
  const folder = mkdtempSync(join(tmpdir(), 'rxjs-windowing-bench-'));
  const server = spawn('redis-server', ['--bind', HOST, '--port', `${connection.port}`, '--dir', folder, '--save', '']);
  // Also if a benchmark ends the process.
  process.once('exit', () => {
    server.kill();
    rmSync(folder, { recursive: true, force: true });
  });
  const log = await ready(server);
  const client = new Redis(connection);
  return {
    connection,
    version: /version=([\d.]+)/.exec(log)?.[1],
    empty: () => client.flushall(),
    async stop() {
      client.disconnect();
      server.kill();
      await once(server, 'close');
    },
  };
}
