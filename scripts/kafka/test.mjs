// Runs spec/kafka/real against dist, on a real broker. An argument picks scenarios by a pattern for their names.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { envWithClient, install } from './install.mjs';

try {
  install();
} catch (error) {
  console.error(error.message);
  process.exit(1);
}

const main = fileURLToPath(new URL('../../spec/kafka/real/main.mjs', import.meta.url));
// Each call of the client holds a thread of the pool while it waits, and several scenarios run at once.
const env = { ...envWithClient(), UV_THREADPOOL_SIZE: '32' };
const args = ['--test-reporter=spec', main, ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status ?? 1;
