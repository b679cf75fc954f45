import { describe, expect, it } from 'vitest';
import { writeMap } from '../../../src/formats/map-file.ts';
import { Costmap } from '../../../src/maps/costmap.ts';
import { finish } from '../../../src/math/job.ts';
import { distance } from '../../../src/math/pose.ts';
import { toPoseStamped } from '../../../src/messages/convert.ts';
import * as nav2 from '../../../src/messages/nav2.ts';
import { withStandIns } from '../../../src/planning/stand-in.ts';
import { box } from '../../../src/sim/shapes.ts';
import { scratch } from '../../support/files.ts';
import { act } from '../../support/nav2.ts';
import { at, ready, room, START } from '../../support/scenes.ts';

describe('a stand-in for a goal', () => {
  const options = { robotRadius: 0.1, comfortDistance: 0.4, allowUnknown: false };
  // The wall from x = 2.8 to 3.2 cuts the room in two.
  const costmap = finish(Costmap.build(room(5, 3, [box(3, 1.5, 0.4, 3)]), options));
  const standIn = (goal, tolerance) => finish(withStandIns(costmap, [START, goal], tolerance));

  it("lies on the robot's side of a wall, even if the other is nearer, and keeps the heading", () => {
    const [, place] = standIn(at(3.1, 1.5, 2), 1);
    expect(place).toEqual({ x: expect.closeTo(2.64, 1), y: expect.closeTo(1.5, 0.7), yaw: 2 });
  });

  it('gives up spare room before it gives up the goal', () => {
    expect(standIn(at(2.75, 1.5), 0.085)[1].x).toBeCloseTo(2.67, 1.7);
  });

  it('is never further away than the tolerance', () => {
    expect(standIn(at(3.1, 1.5), 0.35)).toMatchObject({
      reason: 'goal_unmapped',
      message: expect.stringContaining('tolerance of 0.35 m'),
    });
    expect(standIn(at(9, 1.5), 10).reason).toBe('goal_outside_map');
  });
});

describe("the planner's tolerance", () => {
  const parameters = { planner: { tolerance: 0.5 } };

  it('is off unless it is set', () => expect(ready().drive(at(1, 0.05)).reason).toBe('goal_too_close'));

  it('brings the robot near a goal in a wall, and the result says how near', () => {
    const simulation = ready({ parameters });
    const goal = at(1.2, -0.02, 1);
    const { reason, offset, message } = simulation.drive(goal);
    expect([reason, simulation.robot.base.contacts]).toEqual(['reached', 0]);
    expect(offset).toBeCloseTo(distance(simulation.robot.base.pose, goal), 1.3);
    expect(offset).toBeLessThan(0.25);
    expect(message).toMatch(/Ended 0\.\d\d m from the goal/);
    expect(simulation.drive(at(1.4, 0.5))).not.toHaveProperty('offset');
  });

  it('passes a pose on the way that lies deep in a wall, and tells an action the offset of the last', () => {
    const simulation = ready({ map: room(5, 3, [box(2, 2.6, 0.8, 0.8)]), parameters });
    const poses = [at(2, 2.45), at(1, 2.98)].map((pose) => toPoseStamped(0, 'map', pose));
    const { status, result, feedback } = act(
      simulation,
      nav2.NavigateThroughPoses,
      'navigate_through_poses',
      { poses },
    );
    expect([status, result.error_code, feedback.at(-1).number_of_poses_remaining]).toEqual([
      'succeeded',
      0,
      1,
    ]);
    expect(result.error_msg).toMatch(/Ended 0\.1\d m from the goal/);
  });

  it('never leads into a keep-out zone', () => {
    // The zone covers all the floor within the tolerance of the first goal.
    const zone = {
      width: 40,
      height: 20,
      resolution: 0.05,
      origin: at(2, 0),
      cells: new Int8Array(800).fill(100),
    };
    const [keepout_mask] = writeMap(scratch()('mask'), zone);
    const simulation = ready({ parameters: { ...parameters, map_server: { keepout_mask } } });
    expect([at(3, -0.02), at(3, 0.9)].map((goal) => simulation.drive(goal).reason)).toEqual([
      'goal_occupied',
      'goal_occupied',
    ]);
    expect(simulation.drive(at(1.97, 0.8)).reason).toBe('reached');
    expect(simulation.robot.base.pose.x).toBeLessThan(1.9);
  });
});
