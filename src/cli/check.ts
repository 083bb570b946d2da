import type { CheckRequest } from './arguments.js';
import type { Io } from './io.js';
import type { Log } from './log.js';
import type { Output } from './write/output.js';
import { doubtsAbout, explain } from './policy/explain.js';
import { readPolicyFile } from './policy/file.js';

/** Says what each policy does, or what is wrong with it. True if all are valid. */
export async function check(request: CheckRequest, io: Io, output: Output, log: Log): Promise<boolean> {
  let areValid = true;
  for (const file of request.files) {
    for (const { title, description, faults } of await readPolicyFile(file, request, io)) {
      if (description) output.text(`${title}: valid\n${explain(description).replace(/^/gm, '  ')}\n`);
      else areValid = false;
      for (const fault of faults) log.line(fault);
      for (const doubt of doubtsAbout(description ?? [])) log.warningsOf(title)('doubt', doubt);
      // A reader that has left must not turn the verdict into a success. The last flush reports any other failure.
      await output.flush().catch(() => {});
    }
  }
  return areValid;
}
