import { expect, it } from 'vitest';
import { decodeFleetMessage, encodeFleetMessage } from '../../src/messages/fleet.ts';
import { released } from './surface/released.ts';
import { OPENERS } from './surface/stored.ts';

it.each(Object.entries(released('stored')))('reads from %s what the release read', async (name, values) => {
  expect(await OPENERS[name](name)).toMatchObject(values);
});

it.each(Object.entries(released('fleet-v1')))('reads and writes the fleet message "%s" whole', (_, text) => {
  const then = JSON.parse(text);
  const { from, message } = decodeFleetMessage(text);
  expect({ from, news: message }).toMatchObject(then);
  expect(JSON.parse(encodeFleetMessage(from, message))).toMatchObject(then);
});
