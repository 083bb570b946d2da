// V8 sizes a class's objects when the seventh is made. If the first six have been collected by then, as in an app that
// seldom subscribes, a `#name` past the fifteenth field turns every later object into a hash table, at half the speed.
// So such a class says `private` instead.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const SOURCE = join(__dirname, '../../src');
const FAST_FIELDS = 15;

const classesIn = (text) =>
  ts.createSourceFile('file.ts', text, ts.ScriptTarget.Latest, true).statements.filter(ts.isClassDeclaration);
const isPrivateName = (member) => member.name !== undefined && ts.isPrivateIdentifier(member.name);
const isNewField = (member) =>
  ts.isPropertyDeclaration(member) &&
  !(ts.getCombinedModifierFlags(member) & (ts.ModifierFlags.Abstract | ts.ModifierFlags.Override));

/** In the order that an object gets them. All `#methods` of a class share one field, which comes first. */
function fieldsOf(declaration, classes) {
  if (!declaration) return [];
  const parent = declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  const base = classes.find(({ name }) => name.text === parent?.types[0].expression.getText());
  const hasMethods = declaration.members.some((member) => !ts.isPropertyDeclaration(member) && isPrivateName(member));
  const own = declaration.members.filter(isNewField).map(({ name }) => name.getText());
  return [...fieldsOf(base, classes), ...(hasMethods ? ['#methods'] : []), ...own];
}

const slowFields = (classes) =>
  classes.flatMap((declaration) =>
    fieldsOf(declaration, classes)
      .slice(FAST_FIELDS)
      .filter((field) => field.startsWith('#'))
      .map((field) => `${declaration.name.text}.${field}`),
  );

describe('a #name past the fifteenth field', () => {
  it('is in no class of the source', () => {
    const files = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
    const classes = files.flatMap((file) => classesIn(readFileSync(join(SOURCE, file), 'utf8')));
    expect(classes.map(({ name }) => name?.text)).toContain('Runner');
    expect(slowFields(classes)).toEqual([]);
  });

  it('is found behind the fields of a base class', () => {
    const fields = Array.from({ length: FAST_FIELDS }, (_, i) => `field${i} = 0;`).join('');
    const classes = classesIn(`class Base { ${fields} } class Large extends Base { #late = 0; #step() {} }`);
    expect(slowFields(classes)).toEqual(['Large.#methods', 'Large.#late']);
  });
});
