import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { shippedFile } from '../../src/stack/settings.ts';

export const execute = promisify(execFile);

/** Packs Trundle as for a release, and installs that in a new project within a folder. Gives the project's folder. */
export async function installPacked(folder) {
  const [source, project] = [join(folder, 'source'), join(folder, 'project')];
  // Packing builds, which must not happen under the other tests that are running.
  for (const name of readdirSync(shippedFile('')).filter((entry) => !/^(\.|node_modules$|dist$)/.test(entry)))
    cpSync(shippedFile(name), join(source, name), { recursive: true });
  symlinkSync(shippedFile('node_modules'), join(source, 'node_modules'));
  mkdirSync(project);
  await execute('npm', ['pack', '--silent', '--pack-destination', project], { cwd: source });
  const [tarball] = readdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  const { devDependencies } = JSON.parse(readFileSync(shippedFile('package.json'), 'utf8'));
  const tools = ['typescript', '@types/node'].map((name) => `${name}@${devDependencies[name]}`);
  const quietly = ['--omit=optional', '--ignore-scripts', '--no-audit', '--no-fund'];
  await execute('npm', ['install', ...quietly, `./${tarball}`, ...tools], { cwd: project });
  return project;
}

/** The TypeScript samples of the README and the manual. The API reference only shows declarations. */
export function docSamples() {
  const pages = readdirSync(shippedFile('docs')).filter((name) => name.endsWith('.md'));
  return ['README.md', ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
    [...readFileSync(shippedFile(page), 'utf8').matchAll(/^```(?:ts|typescript)\n([^]*?)^```/gm)].map(
      ([, code], i) => {
        const stem = page.replace(/\W/g, '-');
        // A sample that others import names its file in its first line.
        return {
          name: `${page} ${i + 1}`,
          file: `${stem}/${/^\/\/ ([\w.-]+\.ts)\n/.exec(code)?.[1] ?? `sample-${i + 1}.ts`}`,
          code,
        };
      },
    ),
  );
}
