import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { page } from '../scripts/write-reason-docs.ts';
import { shippedFile } from '../src/stack/settings.ts';

const read = (path) => readFileSync(shippedFile(path), 'utf8');
const filesIn = (folder, ending) =>
  readdirSync(shippedFile(folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const importsOf = (file) => ts.preProcessFile(read(file)).importedFiles.map(({ fileName }) => fileName);

const SOURCES = filesIn('src', '.ts');
/** Imports of types count too. */
const IMPORTS = SOURCES.flatMap((file) =>
  importsOf(file)
    .filter((name) => name.startsWith('.'))
    .map((name) => [file, join(dirname(file), name)]),
);

/** The edges that are left when those to a dead end or from a source have been taken away again and again. */
function edgesOnCircles(edges) {
  const [starts, ends] = [0, 1].map((side) => new Set(edges.map((edge) => edge[side])));
  const rest = edges.filter(([from, to]) => starts.has(to) && ends.has(from));
  return rest.length === edges.length ? rest : edgesOnCircles(rest);
}

it('finds a circle where there is one', () => {
  expect(edgesOnCircles(['ab', 'bc', 'cb', 'cd'])).toEqual(['bc', 'cb']);
});

it.each([
  ['files', (file) => file],
  ['folders', dirname],
  ['top folders', (file) => dirname(file).split('/').slice(0, 2).join('/')],
])('has no import circle between %s', (_, partOf) => {
  const edges = IMPORTS.map((edge) => edge.map(partOf)).filter(([from, to]) => from !== to);
  expect(edges.length).toBeGreaterThan(100);
  expect(edgesOnCircles(edges)).toEqual([]);
});

it('keeps the nodes thin: at most 15 % of the source', () => {
  const linesOf = (files) => files.reduce((sum, file) => sum + read(file).split('\n').length - 1, 0);
  expect(linesOf(filesIn('src/nodes', '.ts')) / linesOf(SOURCES)).toBeLessThanOrEqual(0.15);
});

it('writes the examples and the field cases with the public entry points alone', () => {
  const imported = [...filesIn('examples', '.ts'), 'test/scenarios/field-cases.test.ts'].flatMap(importsOf);
  const isPublic = (name) => /^(trundle-nav(\/robot|\/sim)?|node:.*|vitest|\.\/[\w-]+\.js)$/.test(name);
  expect(imported).toContain('trundle-nav/sim');
  expect(imported.filter((name) => !isPublic(name))).toEqual([]);
});

it('lists the reasons as they are declared (run "npm run docs")', () => {
  expect(read('docs/reasons.md')).toBe(page);
});

it('has no link in the manual that leads nowhere', () => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d_ -]/gu, '')
        .replaceAll(' ', '-'),
    );
  const pages = ['README.md', ...filesIn('docs', '.md').filter((file) => !file.startsWith('docs/api/'))];
  const broken = pages.flatMap((file) =>
    [...read(file).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(file), path) : file;
        return !existsSync(shippedFile(target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${file}: ${link}`),
  );
  expect(broken).toEqual([]);
});
