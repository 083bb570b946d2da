import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PolicyError } from '../../src/index.js';
import { fileStorage, type FileStorage } from '../../src/node/index.js';
import { NAME, start, triples, windowsOf } from '../resume/support.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at } from '../support/events.js';

const onPosix = process.platform === 'win32' ? it.skip : it;
const onLinux = process.platform === 'linux' ? it : it.skip;

let root: string;
let folder: string;
let storage: FileStorage;
const files = (): string[] => fs.readdirSync(folder);

beforeEach(() => {
  root = fs.mkdtempSync(join(tmpdir(), 'rxjs-windowing-'));
  folder = join(root, 'var', 'state');
  storage = fileStorage(folder);
});
afterEach(() => fs.rmSync(root, { recursive: true, force: true }));

describe('fileStorage', () => {
  it('keeps each item in a file of its name, in a folder that it makes', () => {
    storage.setItem('hours', 'größe 😀');
    expect([files(), fileStorage(folder).getItem('hours')]).toEqual([['hours'], 'größe 😀']);
    storage.removeItem('hours');
    expect([files(), storage.getItem('hours')]).toEqual([[], null]);
  });

  it('makes no folder to read or remove an item', () => {
    storage.removeItem('hours');
    expect([storage.getItem('hours'), fs.readdirSync(root)]).toEqual([null, []]);
  });

  it('gives each name a file of its own, inside the folder', () => {
    const names = [
      '../up',
      'a/b',
      'a\\b',
      'a%2fb',
      '.',
      '..',
      'a:b',
      'a\0',
      'a.',
      'a ',
      '\ud83d',
      '\ud83e',
      'a%%lock-1',
    ];
    for (const [index, name] of names.entries()) storage.setItem(name, String(index));
    expect(names.map((name) => Number(storage.getItem(name)))).toEqual([...names.keys()]);
    expect([files().length, fs.readdirSync(join(root, 'var'))]).toEqual([names.length, ['state']]);
  });

  it('refuses a folder or a name that is none', () => {
    expectError(
      thrownBy(() => fileStorage('')),
      PolicyError,
      'fileStorage: folder must be the path of a folder',
    );
    expectError(
      thrownBy(() => storage.getItem('')),
      PolicyError,
      'fileStorage: name must be',
    );
  });

  it("doesn't take an item that it can't read for a missing one", () => {
    fs.mkdirSync(join(folder, 'hours'), { recursive: true });
    expect(() => storage.getItem('hours')).toThrow('EISDIR');
  });

  onPosix('lets only the owner read an item', () => {
    storage.setItem('hours', 'private');
    expect(fs.statSync(join(folder, 'hours')).mode & 0o777).toBe(0o600);
  });

  it('keeps the old text until the new one is whole, and leaves nothing of a write that fails', () => {
    storage.setItem('hours', 'old');
    const { writeFileSync } = fs;
    let seenMeanwhile: unknown;
    jest.spyOn(fs, 'writeFileSync').mockImplementation((file, text) => {
      writeFileSync(file, String(text).slice(0, 2));
      seenMeanwhile = storage.getItem('hours');
      throw new Error('ENOSPC');
    });
    expect(() => storage.setItem('hours', 'new')).toThrow('ENOSPC');
    expect([seenMeanwhile, storage.getItem('hours'), files()]).toEqual(['old', 'old', ['hours']]);
  });

  onPosix('syncs the text before it takes the place of the old, and the folder after', () => {
    storage.setItem('hours', 'old');
    const syncs: unknown[] = [];
    jest.spyOn(fs, 'fsyncSync').mockImplementation((file) => {
      syncs.push([fs.fstatSync(file).isDirectory() ? 'folder' : 'file', storage.getItem('hours')]);
    });
    storage.setItem('hours', 'new');
    storage.removeItem('hours');
    expect(syncs).toEqual([
      ['file', 'old'],
      ['folder', 'new'],
      ['folder', null],
    ]);
  });
});

describe('resumable with a fileStorage', () => {
  it('resumes within subscribe, and leaves only the item behind', () => {
    start(triples, { storage }).send(at(1), at(2)).subscription.unsubscribe();
    expect(files()).toEqual([NAME]);
    expect(
      windowsOf(
        start(triples, { storage: fileStorage(folder) })
          .send(at(3))
          .complete(),
      ),
    ).toEqual([[1, 2, 3]]);
    expect(files()).toEqual([]);
  });

  it('keeps a second subscription off the item, even through another fileStorage, but not off other items', () => {
    const first = start(triples, { storage });
    expect(start(triples, { storage: fileStorage(folder) }).end).toMatch(/^ItemInUseError: .*another subscription/);
    expect(start(triples, { storage, name: `${NAME}2` }).end).toBeUndefined();
    first.subscription.unsubscribe();
    expect(start(triples, { storage: fileStorage(folder) }).end).toBeUndefined();
  });

  it('is not blocked by the lock in a copy of the folder', () => {
    start(triples, { storage, saveEvery: 0 }).send(at(1));
    fs.cpSync(folder, join(root, 'copy'), { recursive: true });
    expect(windowsOf(start(triples, { storage: fileStorage(join(root, 'copy')) }).complete())).toEqual([[1]]);
  });

  onLinux('is not blocked by the lock of an earlier process whose id is in use again', () => {
    start(triples, { storage });
    const [lock] = files();
    fs.renameSync(join(folder, lock!), join(folder, lock!.replace(/-\d+(-\w+)$/, '-1$1')));
    expect(start(triples, { storage: fileStorage(folder) }).end).toBeUndefined();
  });

  it('clears away the write of a process that was killed', () => {
    storage.setItem('other', 'text');
    fs.writeFileSync(join(folder, `${NAME}%%draft-0123abcd`), 'half a te');
    start(triples, { storage }).complete();
    expect(files()).toEqual(['other']);
  });

  it("fails the stream if the folder can't be made", () => {
    fs.writeFileSync(join(root, 'var'), 'a file');
    expect(start(triples, { storage }).end).toMatch(/ENOTDIR|EEXIST|ENOENT/);
  });
});
