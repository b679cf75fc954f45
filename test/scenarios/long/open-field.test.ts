import { expect, it } from 'vitest';
import { trundle } from '../../support/files.ts';
import { userFile } from '../../support/nav2-files.ts';

it('claims no success after a long drive with nothing in sight', () => {
  const { status, json } = trundle(
    'sim',
    '--map',
    userFile('field.yaml'),
    '--start',
    '2,15,0',
    '--goal',
    '100,15,0',
    '--json',
  );
  expect([status, json.goals]).toMatchObject([1, [{ reached: false, reason: 'unconfirmed' }]]);
});
