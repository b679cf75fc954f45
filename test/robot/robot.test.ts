import { describe, expect, it } from 'vitest';
import { distance, wrapAngle } from '../../src/math/pose.ts';
import { Bool } from '../../src/messages/standard.ts';
import { NavigationError } from '../../src/robot/navigation-error.ts';
import { RELIABLE } from '../../src/ros/node.ts';
import { box } from '../../src/sim/shapes.ts';
import { Scenario } from '../../src/stack/scenario.ts';
import { at, GOAL, ROOM, START } from '../support/scenes.ts';

const create = (options = {}) =>
  new Scenario({ map: ROOM, start: START, places: { Desk: GOAL }, ...options });
const speedOf = (scenario) => Math.abs(scenario.simulation.robot.base.velocity.v);
const underWay = (robot, scenario) => robot.waitUntil(() => speedOf(scenario) > 0.15, { timeout: 10 });
const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

/** Runs a mission that also sees the truth, and checks that no node has thrown. */
async function play(mission, scenario = create()) {
  const result = await scenario.run((robot) => mission(robot, scenario));
  expect(scenario.log.filter(({ level }) => level === 'error')).toEqual([]);
  return result;
}

describe('motions', () => {
  it('goes to a named place, and tells its progress on the way', () =>
    play(async (robot, scenario) => {
      const remaining = [];
      const { seconds } = await robot.goTo('desk', {
        onProgress: (progress) => remaining.push(progress.remaining),
      });
      expect(distance(scenario.pose, GOAL)).toBeLessThan(0.05);
      expect(Math.abs(scenario.pose.yaw - GOAL.yaw)).toBeLessThan(0.12);
      expect(distance(robot.pose, scenario.pose)).toBeLessThan(0.03);
      expect(Math.max(...remaining)).toBeCloseTo(distance(START, GOAL), 0);
      expect(remaining.at(-1)).toBeLessThan(0.05);
      expect(remaining.length / seconds).toBeCloseTo(10, 0);
    }));

  it("tells how far off it ended where it needed the planner's tolerance", () =>
    play(
      async (robot, scenario) => {
        const { offset } = await robot.goTo({ x: 1, y: 0 });
        expect(offset).toBeCloseTo(distance(scenario.pose, { x: 1, y: 0 }), 1.3);
      },
      create({ start: at(1, 0.5, -1.5), parameters: { planner: { tolerance: 0.3 } } }),
    ));

  it('faces the way that it came when the target has no yaw', () =>
    play(async (robot, scenario) => {
      await robot.goTo({ x: 2, y: 2.5 });
      expect(scenario.pose.yaw).toBeCloseTo(Math.PI / 4, 0.7);
    }));

  it('spins and drives straight by signed amounts, and waits on the simulated clock', () =>
    play(async (robot, scenario) => {
      await robot.drive(0.4, { speed: 0.2 });
      expect(scenario.pose.x).toBeCloseTo(1.4, 1.3);
      await robot.drive(-0.2);
      expect(scenario.pose.x).toBeCloseTo(1.2, 1.3);
      await robot.spin(-2);
      expect(Math.abs(wrapAngle(scenario.pose.yaw + 2))).toBeLessThan(0.1);
      const began = scenario.time;
      await robot.wait(20);
      expect(scenario.time - began).toBeCloseTo(20, 0.9);
    }));

  it('stops at waypoints, passes through poses, and skips a waypoint only when told to', () =>
    play(async (robot, scenario) => {
      const outside = at(40, 0);
      await expect(robot.followWaypoints([outside, 'desk'])).rejects.toMatchObject({
        reason: 'goal_outside_map',
      });
      const results = await robot.followWaypoints([at(1.5, 1.5), outside, at(2, 1.5)], {
        skipFailures: true,
        pause: 1,
      });
      expect(results.map(({ reason }) => reason)).toEqual(['reached', 'goal_outside_map', 'reached']);
      let highest = 0;
      await robot.goThrough([{ x: 3, y: 2.4 }, 'desk'], {
        onProgress: () => (highest = Math.max(highest, scenario.pose.y)),
      });
      expect(highest).toBeGreaterThan(2.1);
      expect(distance(scenario.pose, GOAL)).toBeLessThan(0.05);
    }));

  it('follows a target that moves, without stopping for each move', () =>
    play(async (robot, scenario) => {
      const leader = () => ({ x: Math.min(4, 2 + 0.2 * robot.time), y: 1.5 });
      const { seconds } = await robot.goTo(leader);
      expect(distance(scenario.pose, at(4, 1.5))).toBeLessThan(0.05);
      expect(seconds).toBeLessThan(22);
    }));

  it('gives the same run for the same seed', async () => {
    const trip = async (robot, scenario) => (
      await robot.goTo(at(2, 1)),
      await robot.wait(0.3),
      [scenario.time, scenario.pose]
    );
    expect(await play(trip)).toEqual(await play(trip));
  });
});

describe('failures', () => {
  it.each([
    ['unknown_place', (robot) => robot.goTo('dexk'), /Did you mean desk/],
    ['bad_goal', (robot) => robot.goTo({ x: NaN, y: 1 }), /finite/],
    ['bad_goal', (robot) => robot.goTo(undefined), /finite/],
    ['bad_goal', (robot) => robot.goThrough([]), /1 to 1000/],
    ['bad_goal', (robot) => robot.spin('left'), /finite/],
    ['goal_occupied', (robot) => robot.goTo(at(2, -0.02)), /obstacle/],
    ['collision_ahead', (robot) => robot.drive(-2, { speed: 0.2 }), /in the way/],
    ['timeout', (robot) => robot.goTo('desk', { timeout: 2 }), /within 2 s/],
  ])('rejects with the reason %s, and stands (%#)', (reason, call, words) =>
    play(async (robot, scenario) => {
      const error = await failureOf(call(robot));
      expect(error).toBeInstanceOf(NavigationError);
      expect(error).toMatchObject({ reason, message: expect.stringMatching(words), isInterruption: false });
      await robot.wait(0.5);
      expect([speedOf(scenario), scenario.contacts]).toEqual([0, 0]);
    }),
  );

  it('stops when its signal is aborted, and does not set off if it already was', () =>
    play(async (robot, scenario) => {
      const controller = new AbortController();
      const trip = failureOf(robot.goTo('desk', controller));
      await underWay(robot, scenario);
      controller.abort('enough');
      expect(await trip).toMatchObject({ reason: 'cancelled', cause: 'enough', isInterruption: true });
      await robot.wait(0.5);
      const { pose } = scenario;
      await expect(robot.goTo('desk', controller)).rejects.toMatchObject({ reason: 'cancelled' });
      await robot.wait(2);
      expect(distance(scenario.pose, pose)).toBeLessThan(0.001);
    }));

  it('lets a new motion replace the one before, even one that nobody awaits', () =>
    play(async (robot, scenario) => {
      void robot.goTo(at(3, 2.5));
      const second = failureOf(robot.goTo('desk'));
      await underWay(robot, scenario);
      await robot.goTo(at(2, 1.5));
      expect((await second).reason).toBe('replaced');
      expect(distance(scenario.pose, at(2, 1.5))).toBeLessThan(0.05);
    }));

  it('does not drive on to the old goal when the new one is refused', () =>
    play(async (robot, scenario) => {
      void robot.goTo('desk');
      await underWay(robot, scenario);
      await expect(robot.goTo('nowhere')).rejects.toMatchObject({ reason: 'unknown_place' });
      await robot.wait(0.5);
      expect(speedOf(scenario)).toBe(0);
    }));

  it("stops someone else's goal, and resolves when the robot stands", () =>
    play(async (robot, scenario) => {
      const trip = scenario.simulation.send(GOAL);
      await underWay(robot, scenario);
      await robot.stop();
      expect(speedOf(scenario)).toBeLessThan(0.01);
      expect(trip.result.reason).toBe('cancelled');
    }));

  it.each([
    [
      'emergency_stop',
      ({ user }) => user.publisher(Bool, 'emergency_stop', RELIABLE).publish({ data: true }),
    ],
    ['replaced', (simulation) => simulation.send(START)],
  ])('ends a whole tour for the reason %s', (reason, interrupt) =>
    play(async (robot, scenario) => {
      scenario.after(3, () => interrupt(scenario.simulation));
      await expect(robot.followWaypoints(['desk', START], { skipFailures: true })).rejects.toMatchObject({
        reason,
      });
    }),
  );

  it('stops when onProgress throws, and fails with that error', () =>
    play(async (robot, scenario) => {
      const onProgress = () => speedOf(scenario) > 0.15 && expect.unreachable('mine');
      await expect(robot.goTo('desk', { onProgress })).rejects.toThrow(/mine/);
      await robot.wait(0.5);
      expect(speedOf(scenario)).toBe(0);
    }));

  it('names a blocked way', () =>
    play(
      (robot) => expect(robot.goTo('desk')).rejects.toMatchObject({ reason: 'goal_blocked' }),
      create({ obstacles: [box(4, 1, 0.2, 0.2)] }),
    ));
});

describe('when one end dies', () => {
  it('stops the robot when the mission returns or throws in mid-drive', async () => {
    const scenario = create();
    const leave = async (robot) => {
      void robot.goTo('desk');
      await underWay(robot, scenario);
      throw new Error('oops');
    };
    await expect(scenario.run(leave)).rejects.toThrow('oops');
    expect(scenario.advance(3, () => speedOf(scenario) > 0)).toBe(false);
  });

  it('stands within a second when the mission is killed, and ends the goal', async () => {
    const scenario = create();
    const robot = scenario.connect();
    void robot.goTo('desk');
    await underWay(robot, scenario);
    scenario.kill('mission');
    scenario.advance(1);
    expect(scenario.advance(5, () => speedOf(scenario) > 0)).toBe(false);
    expect(scenario.simulation.goals.status.ended_reason).toBe('mission_silent');
    await robot.close();
  });

  it.each([
    [1.5, 'reached'],
    [5, 'mission_silent'],
  ])('after %d s in which no command arrives, the goal ends as %s', (seconds, reason) =>
    play(async (robot, scenario) => {
      const trip = robot.goTo('desk').then(
        () => 'reached',
        (error) => error.reason,
      );
      await underWay(robot, scenario);
      const end = scenario.time + seconds;
      scenario.intercept(
        'navigator/mission_command',
        (message, send) => scenario.time > end && send(message),
      );
      await robot.wait(1.2);
      expect([speedOf(scenario), robot.status.reason]).toEqual([0, 'mission_silent']);
      expect(await trip).toBe(reason);
    }),
  );

  it('takes a goal up again after the navigator has restarted, but not half a spin', () =>
    play(async (robot, scenario) => {
      const restartSoon = () => scenario.after(2, () => scenario.after(2, scenario.kill('navigator')));
      restartSoon();
      await robot.goTo(at(2.5, 1.5));
      restartSoon();
      await expect(robot.spin(12)).rejects.toMatchObject({ reason: 'shutdown' });
      scenario.kill('navigator');
      await expect(robot.goTo('desk')).rejects.toMatchObject({ reason: 'no_navigator' });
      expect([robot.status.reason, robot.pose]).toEqual(['no_navigator', undefined]);
    }));

  it('gives up on a mission that never ends', () =>
    expect(create().run((robot) => robot.waitUntil(() => false), { seconds: 10 })).rejects.toThrow(
      /after 10 simulated/,
    ));
});

it('streams poses and changes of status until the signal is aborted', () =>
  play(async (robot, scenario) => {
    const controller = new AbortController();
    const collect = async (stream, read) => {
      const values = [];
      for await (const value of stream) values.push(read(value));
      return values;
    };
    const errors = collect(robot.poses(controller), (pose) => distance(pose, scenario.pose));
    const states = collect(robot.statuses(controller), ({ state }) => state);
    await robot.wait(0.5);
    await robot.goTo(at(2, 1.5));
    await robot.wait(0.5);
    controller.abort();
    expect((await errors).length / robot.time).toBeCloseTo(10, 0);
    expect(Math.max(...(await errors))).toBeLessThan(0.04);
    expect((await states).filter((state, i, all) => state !== all[i - 1])).toEqual([
      'idle',
      'driving',
      'idle',
    ]);
  }));
