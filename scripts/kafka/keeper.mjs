// Runs a program for as long as its own standard input is open. The system closes that when the process that started
// the keeper ends, even by SIGKILL, so nothing is left behind. The folder is then removed too.
//     node keeper.mjs FOLDER PROGRAM ARGUMENTS...
import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';

const [folder, program, ...args] = process.argv.slice(2);
const child = spawn(program, args, { stdio: ['ignore', 'inherit', 'inherit'] });
let isAbandoned = false;

// What is written is the name of a signal to pass on.
process.stdin.on('data', (signal) => child.kill(String(signal)));
process.stdin.on('end', () => {
  isAbandoned = true;
  child.kill('SIGKILL');
});
child.on('exit', (code) => {
  if (isAbandoned) rmSync(folder, { recursive: true, force: true });
  process.exit(code ?? 1);
});
