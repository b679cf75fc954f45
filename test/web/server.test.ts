import { once } from 'node:events';
import { get } from 'node:http';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { until } from '../../src/cli/support/connect.ts';
import { parseCommand, RateLimit } from '../../src/web/server/commands.ts';
import { Feed } from '../../src/web/server/feed.ts';
import { serveConsole } from '../support/console.ts';
import { room } from '../support/rooms.ts';

it('takes from the console only commands that are whole and in range', () => {
  const field = fc.oneof(fc.jsonValue(), fc.double(), fc.array(fc.double(), { maxLength: 4 }));
  const type = fc.constantFrom('go', 'pose', 'drive', 'send', 'speed', '__proto__');
  const message = fc.record(
    { type, pose: field, poses: field, forward: field, left: field, speed: field, robot: field },
    { requiredKeys: ['type'] },
  );
  const isSound = (text) => JSON.stringify(parseCommand(text) ?? 0).match(/null|e\+/) === null;
  fc.assert(
    fc.property(
      fc.oneof(
        fc.string(),
        message.map((value) => JSON.stringify(value)),
      ),
      isSound,
    ),
    { seed: 1, numRuns: 3000 },
  );
});

const statusOf = async (url, options = {}) => {
  const [response] = await once(get(url, options), 'response');
  return response.resume().statusCode;
};

/** Gives an open socket, or the status that it was refused with. */
async function connect(link, options = {}) {
  const { origin, search } = new URL(link);
  const socket = new WebSocket(`${origin.replace('http', 'ws')}/live${search}`, { origin, ...options });
  const texts = [];
  socket
    .on('message', (data, isBinary) => isBinary || texts.push(JSON.parse(data)))
    .on('error', () => undefined);
  onTestFinished(() => socket.terminate());
  return new Promise((resolve) => {
    socket.on('open', () =>
      resolve(Object.assign(socket, { texts, say: (command) => socket.send(JSON.stringify(command)) })),
    );
    socket.on('unexpected-response', (_, { statusCode }) => resolve(statusCode));
  });
}

describe("the console's server", () => {
  it('refuses a foreign Origin and a foreign Host', async () => {
    const { link } = await serveConsole();
    const headers = { Host: 'example.org' };
    expect(link).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await connect(link, { origin: 'http://example.org' })).toBe(403);
    expect(await connect(link, { origin: 'http://127.0.0.1:1' })).toBe(403);
    expect(await connect(link, { origin: 'http://example.org', headers })).toBe(403);
    expect([await statusOf(link, { headers }), await statusOf(link)]).toEqual([403, 200]);
  });

  // Only Linux has a second address of its own to try this on.
  it.runIf(process.platform === 'linux')('needs the token of its link on any other address', async () => {
    const { link } = await serveConsole({ host: '127.0.0.2' });
    const bare = link.replace(/\?.*/, '');
    expect([
      await statusOf(bare),
      await statusOf(`${bare}map.pgm`),
      await statusOf(`${link}x`),
      await connect(bare),
    ]).toEqual([401, 401, 401, 403]);
    expect([await statusOf(link), (await connect(link)).readyState]).toEqual([200, WebSocket.OPEN]);
  });

  it('serves no file but its own', async () => {
    const { link } = await serveConsole();
    for (const path of [
      '/package.json',
      '/web/page/../../../package.json',
      '/web/server/access.js',
      '/%2e%2e/package.json',
    ]) {
      expect(await statusOf(link, { path })).toBe(404);
    }
  });

  it.each([
    ['an oversized message', JSON.stringify({ type: 'scene', name: 'x'.repeat(100_000) }), 1009],
    ['what is not JSON', '{', 1008],
    ['a speed out of range', '{"type":"drive","forward":50,"left":0}', 1008],
    ['a goal that is no number', '{"type":"go","poses":[[1,null,0]]}', 1008],
    ['a path to save to', '{"type":"save","path":"elsewhere"}', 1008],
  ])('drops the sender of %s, and goes on', async (_, message, code) => {
    const { link, base } = await serveConsole();
    const sender = await connect(link);
    sender.send(message);
    expect((await once(sender, 'close'))[0]).toBe(code);
    const next = await connect(link);
    expect(await until(() => next.texts.length > 0)).toBe(true);
    expect(base.command).toEqual({ v: 0, w: 0 });
  });

  it('stops the robot when its driver falls silent, though still connected', async () => {
    const { link, base, live } = await serveConsole({ scenes: { hall: { map: room(30, 3) } }, speed: 1 });
    await until(() => live.simulation.goals.status?.ready === true);
    const driver = await connect(link);
    expect(
      await until(() => (driver.say({ type: 'drive', forward: 1, left: 0 }), base.command.v > 0.2)),
    ).toBe(true);
    expect(await until(() => base.command.v === 0)).toBe(true);
    expect(driver.readyState).toBe(WebSocket.OPEN);
  });

  it('sends a stuck viewer nothing more, while another goes on', async () => {
    const { link } = await serveConsole();
    const [stuck, lively] = [await connect(link), await connect(link)];
    expect(await until(() => (lively.send('ack'), lively.texts.length > 10), 30)).toBe(true);
    expect(stuck.texts).toHaveLength(1);
  });
});

it('limits a flood of commands, but never one that stops the robot', () => {
  const limit = new RateLimit();
  const passed = (command, seconds) =>
    Array.from({ length: 1000 }).filter(() => limit.allows(command, seconds)).length;
  expect([
    passed({ type: 'save' }, 0),
    passed({ type: 'save' }, 1),
    passed({ type: 'stop', engaged: true }, 1),
    passed({ type: 'cancel' }, 1),
    passed({ type: 'explore', on: false }, 1),
    passed({ type: 'drive', forward: 0, left: 0 }, 1),
  ]).toEqual([15, 5, 1000, 1000, 1000, 1000]);
});

it('sends only the parts and tiles that have changed', () => {
  const [feed, sent, map] = [new Feed(), new Map(), room(20, 10)];
  feed.update({ session: 'a', scan: [1], plan: [2] }, { map });
  expect(feed.changesFor(sent)).toHaveLength(1 + 4 * 2);
  expect(feed.changesFor(sent)).toEqual([]);
  feed.update({ session: 'a', scan: [3], plan: [2] }, { map: { ...map, cells: map.cells.with(5000, 100) } });
  expect(feed.changesFor(sent)).toEqual(['{"scan":[3]}', expect.any(Buffer)]);
});
