// One process among several on a queue. ROLE says what it does; it prints what happens, a line each.
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { createBullMqTaskQueue } from 'rxjs-windowing/bullmq';

const { ROLE, REDIS_URL, TIMEOUT = '20s', LOCK = '1s', NAME, HANG_AFTER = Infinity } = process.env;
const say = (line) => writeSync(1, `${line}\n`);
const die = () => process.kill(process.pid, 'SIGKILL');
const queue = createBullMqTaskQueue({
  name: 'q',
  connection: REDIS_URL,
  timeout: TIMEOUT,
  lockDuration: LOCK,
  onError() {},
});

const roles = {
  worker() {
    let started = 0;
    const handler = async ({ id }) => {
      say(`started ${id}`);
      await (++started > HANG_AFTER ? new Promise(() => {}) : sleep(1));
      say(`done ${id}`);
    };
    queue.process(handler, { concurrency: 10 });
    process.on('SIGTERM', () => queue.close().then(() => say('closed')));
    say('working');
  },

  'dies in its handler': () => queue.process(die),

  async 'dies between two calls to Redis'() {
    // By then the record has been sent, but the job never is.
    Queue.prototype.add = () => new Promise(() => setImmediate(die));
    await queue.schedule('id', 'from the dead');
  },

  async replacer() {
    await queue.cancel('connect first');
    process.once('SIGUSR2', async () => {
      for (let i = 0; i < 100; i++) {
        const { status } = await queue.schedule('id', `${NAME}${i}`, { delay: '1h' });
        say(`status ${status}`);
      }
      await queue.close();
    });
    say('ready');
  },
};

await roles[ROLE]();
