import { describe, expect, it } from 'vitest';
import { parseZones, strictestZone } from '../../../src/control/safety/collision-zones.ts';

const BODY = { radius: 0.1 };
const FORWARDS = { v: 0.2, w: 0 };
const AHEAD = [
  [0.5, 0.2],
  [0.5, -0.2],
  [0.2, -0.2],
  [0.2, 0.2],
];
/** Five returns on a wall across the way. */
const wallAt = (x) => [-2, -1, 0, 1, 2].map((k) => ({ x, y: 0.001 * k }));
const shareOf = (zones, returns, command = FORWARDS) =>
  strictestZone(
    parseZones(JSON.stringify(zones.map((zone) => ({ name: 'zone', ...zone })))),
    command,
    returns,
    BODY,
  )?.share ?? 1;

describe('a collision zone', () => {
  it('acts on returns within its polygon or circle, if there are enough of them', () => {
    const stop = { action: 'stop', points: AHEAD };
    expect([0.15, 0.3, 0.55, -0.3].map((x) => shareOf([stop], wallAt(x)))).toEqual([1, 0, 1, 1]);
    expect([5, 6].map((min_points) => shareOf([{ ...stop, min_points }], wallAt(0.3)))).toEqual([0, 1]);
    expect([-0.29, 0.31].map((x) => shareOf([{ action: 'stop', radius: 0.3 }], wallAt(x)))).toEqual([0, 1]);
  });

  it('scales the command to its ratio or limits, and the strictest zone wins', () => {
    const slow = { action: 'slowdown', radius: 1, slowdown_ratio: 0.3 };
    const limit = { action: 'limit', radius: 1, linear_limit: 0.1, angular_limit: 0.2 };
    expect([[slow], [limit], [limit, slow]].map((zones) => shareOf(zones, wallAt(0.5)))).toEqual([
      0.3, 0.5, 0.3,
    ]);
    expect(shareOf([limit], wallAt(0.5), { v: 0, w: -1 })).toBe(0.2);
  });

  it('keeps an approach the given seconds from a wall, and lets the robot drive away', () => {
    const approach = { action: 'approach', time_before_collision: 2 };
    for (const gap of [0.05, 0.17, 0.33]) {
      const speed = FORWARDS.v * shareOf([approach], wallAt(BODY.radius + gap));
      expect(speed).toBeLessThanOrEqual(gap / 2);
      expect(speed).toBeGreaterThan(gap / 2 - 0.011);
    }
    expect([shareOf([approach], wallAt(0.55)), shareOf([approach], wallAt(0.15), { v: -0.2, w: 0 })]).toEqual(
      [1, 1],
    );
  });

  it('takes the first shape for the command, and every shape for a command that none is for', () => {
    const zones = [
      { action: 'stop', radius: 0.15, when: { linear: [-0.3, 0.05], angular: [-1, 1] } },
      { action: 'stop', points: AHEAD, when: { linear: [0, 0.3], angular: [-1, 1] } },
    ];
    const commands = [{ v: 0.04, w: 0 }, FORWARDS, { v: -0.2, w: 0 }, { v: 0, w: 2 }];
    expect(commands.map((command) => shareOf(zones, wallAt(0.3), command))).toEqual([1, 0, 1, 0]);
  });
});

it.each([
  '[{',
  '{}',
  '[null]',
  '[{"name": "a", "action": "stop"}]',
  '[{"name": "a", "action": "halt", "radius": 1}]',
  '[{"name": "a", "action": "stop", "radius": "1"}]',
  '[{"name": "a", "action": "stop", "radius": 1, "minpoints": 1}]',
  '[{"name": "a", "action": "stop", "points": [[0, 0], [1, 1]]}]',
  '[{"name": "a", "action": "stop", "radius": 1, "when": {"linear": [0, 1]}}]',
])('refuses the zones %s', (text) => expect(parseZones(text)).toBeUndefined());
