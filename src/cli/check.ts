import type { CheckRequest } from './arguments.js';
import { nameOf, type Io } from './io.js';
import type { Log } from './log.js';
import type { Output } from './output.js';
import { doubtsAbout, explain } from './policy/explain.js';
import { loadPolicy } from './policy/load.js';

/** Says what each file does, or what is wrong with it. True if all are valid. */
export async function check(request: CheckRequest, io: Io, output: Output, log: Log): Promise<boolean> {
  let areValid = true;
  for (const file of request.files) {
    const description = await loadPolicy(file, request.durationUnit, io, log);
    if (description) output.text(`${nameOf(file)}: valid\n${explain(description).replace(/^/gm, '  ')}\n`);
    else areValid = false;
    for (const doubt of doubtsAbout(description ?? [])) log.warningsOf(nameOf(file))('doubt', doubt);
    // A reader that has left must not turn the verdict into a success. The last flush reports any other failure.
    await output.flush().catch(() => {});
  }
  return areValid;
}
