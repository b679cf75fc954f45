import { expect, it } from 'vitest';
import { readParameterEntries } from '../../src/formats/parameter-entries.ts';
import { sectionApplies } from '../../src/formats/parameter-file.ts';
import { scratch } from '../support/files.ts';
import { python, useNewDomain } from '../support/processes.ts';
import { FILES, REFUSED } from '../support/rcl-files.ts';

function readAsTrundle(path) {
  try {
    const entries = readParameterEntries(path).filter((entry) => sectionApplies(entry, '/robot1', 'probe'));
    return Object.fromEntries(entries.map(({ name, value }) => [name, value]));
  } catch {
    return null;
  }
}

it('reads parameter files as rclpy does', async () => {
  useNewDomain();
  const texts = {
    ...Object.fromEntries(Object.entries(FILES).map(([name, [text]]) => [name, text])),
    ...REFUSED,
  };
  const [names, folder] = [Object.keys(texts), scratch(texts)];
  const paths = names.map((name) => folder(name));
  const { files } = await python('read_parameters.py', ...paths).result();
  // JSON has no infinity.
  const byRcl = JSON.parse(JSON.stringify(files), (_, value) =>
    value?.number ? Number(value.number) : value,
  );
  expect(byRcl.filter((values) => values === null)).toHaveLength(Object.keys(REFUSED).length);
  names.forEach((name, i) => expect.soft(readAsTrundle(paths[i]), name).toEqual(byRcl[i]));
});
