// The parsers give a fault's path, and this finds its line. It needs only the outline of a file that has
// already parsed, which JSON and YAML spell in the same few ways.
import { wordOf } from '../../config/read/names.js';
import { lineEndsIn } from '../../errors/words.js';

/** A name, or with no name an item of a list. What it holds follows it, at higher levels. */
interface Entry {
  readonly name?: string;
  readonly line: number;
  readonly level: number;
}

interface Node {
  readonly line: number | undefined;
  readonly level: number;
  readonly children: Map<string, Node>;
}

const QUOTED = String.raw`"(?:[^"\\\n]|\\.)*"|'[^'\n]*'`;
const TOKEN = new RegExp(
  String.raw`#.*|-(?=\s)|[[\]{},]|(${QUOTED})(\s*:)?|((?:[^\s:[\]{},]|:(?=[^\s[{])|(?<=\w) (?=\w))+)( *:)?|\s+`,
  'g',
);
/** Levels are columns in YAML's block style. Each bracket counts for more than any column. */
const BRACKET = 1e7;

/**
 * For a path such as `[1].aggregate.avg.op` or `where.all[0].eq`, the line of as much of it as the text has.
 * Among policies by name, the path starts below `policyName`, which may have dots of its own.
 */
export function lineFinder(text: string): (path: string, policyName?: string) => number | undefined {
  const outline = outlineOf(text);
  const root: Node = { line: outline[0]?.line, level: -1, children: new Map() };
  const open = [root];
  for (const { name, line, level } of outline) {
    while (open.at(-1)!.level >= level) open.pop();
    const { children } = open.at(-1)!;
    const node = { line, level, children: new Map() };
    children.set(name ?? `[${children.size}]`, node);
    open.push(node);
  }
  return (path, policyName) => {
    let found = policyName === undefined ? root : root.children.get(policyName);
    if (!found) return undefined;
    for (const step of path.split(/\.|(?=\[\d+\])/)) {
      const name: string | undefined = found.children.has(step) ? step : wordOf(step, [...found.children.keys()]);
      if (name === undefined) break;
      found = found.children.get(name)!;
    }
    return found.line;
  };
}

function outlineOf(text: string): Entry[] {
  const entries: Entry[] = [];
  const brackets: string[] = [];
  let [line, lineStart, startsItem] = [1, 0, false];
  for (const { 0: token, 1: quoted, 2: colon, 3: plain, 4: plainColon, index } of text.matchAll(TOKEN)) {
    if (/^[^\s#]/.test(token)) {
      const level = brackets.length * BRACKET || index - lineStart;
      if (startsItem && token !== ']') entries.push({ line, level });
      if (token === '-') entries.push({ line, level: level + 0.5 });
      else if (colon || plainColon) entries.push({ name: plain ?? quoted!.slice(1, -1), line, level });
      else if (token === '[' || token === '{') brackets.push(token);
      else if (token === ']' || token === '}') brackets.pop();
      startsItem = (token === '[' || token === ',') && brackets.at(-1) === '[';
    }
    line += lineEndsIn(token);
    if (token.includes('\n')) lineStart = index + token.lastIndexOf('\n') + 1;
  }
  return entries;
}
