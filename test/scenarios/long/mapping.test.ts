import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readGraph } from '../../../src/formats/graph-file.ts';
import { readMap, writeMap } from '../../../src/formats/map-file.ts';
import { cellCentreInMap } from '../../../src/maps/grid.ts';
import { compose, distance, wrapAngle } from '../../../src/math/pose.ts';
import { fromPoseMessage, toTwist } from '../../../src/messages/convert.ts';
import { MarkerArray, TFMessage, Twist } from '../../../src/messages/standard.ts';
import { RELIABLE } from '../../../src/ros/node.ts';
import { box } from '../../../src/sim/shapes.ts';
import { HOUSE } from '../../support/drives.ts';
import { scratch } from '../../support/files.ts';
import {
  at,
  expectArrival,
  expectStop,
  findings,
  GOAL,
  listen,
  ready,
  resultOf,
  room,
  setOff,
  simulate,
} from '../../support/scenes.ts';

/** Follows where the stack believes the robot to be. */
function believedPose(simulation) {
  const messages = listen(simulation, TFMessage, '/tf');
  return () => {
    const { transform } = messages
      .flatMap(({ transforms }) => transforms)
      .findLast((link) => link.child_frame_id === 'odom');
    return compose(
      fromPoseMessage({ position: transform.translation, orientation: transform.rotation }),
      simulation.robot.odometry.pose,
    );
  };
}

function expectNear(simulation, goal, metres, result = simulation.drive(goal, 900)) {
  expect([result.reason, simulation.robot.base.contacts]).toEqual(['reached', 0]);
  expect(distance(simulation.robot.base.pose, goal)).toBeLessThan(metres);
}

it('maps on its way to goals that it has never seen, saves, restarts on the saved map, and navigates', () => {
  const mapping = ready({ slam: true, map: HOUSE, start: at(-2, -0.5) });
  for (const goal of [at(4.3, 2), at(-2.5, 2.5), at(-2, -0.5)]) expectNear(mapping, goal, 0.1);
  const { grid, warnings } = readMap(writeMap(scratch()('house'), mapping.latestMap())[0]);
  expect([new Set(grid.cells), warnings]).toEqual([new Set([-1, 0, 100]), []]);
  expectNear(ready({ map: grid, world: HOUSE, start: at(-2, -0.5), seed: 2 }), at(4.3, 2), 0.1);
});

it.each(['fastslam', 'ekf'])('navigates while mapping by the %s method', (method) => {
  expectNear(ready({ slam: true, parameters: { slam: { method } } }), GOAL, 0.1);
});

it('keeps its goal, and keeps moving, through a loop closure', () => {
  const hall = room(16, 10, [
    box(8, 5, 13, 7),
    box(0.2, 0.2, 0.4, 0.4),
    box(3.4, 0.15, 0.5, 0.3),
    box(5, 1.4, 0.7, 0.2),
    box(0.1, 3, 0.2, 0.8),
  ]);
  const simulation = ready({
    slam: true,
    map: hall,
    start: at(1, 0.75),
    parameters: { simulator: { slip: 3 } },
  });
  const graphs = listen(simulation, MarkerArray, 'slam/graph');
  const loops = () => graphs.at(-1).markers[1].points.length;
  for (const goal of [at(15.2, 0.75), at(15.2, 9.2), at(0.75, 9.2, -1.57)])
    expect(simulation.drive(goal).reached).toBe(true);
  const before = loops();
  const trip = setOff(simulation, at(6.5, 0.75));
  const stalled = () =>
    Math.abs(simulation.robot.base.command.v) + Math.abs(simulation.robot.base.command.w) < 0.03;
  simulation.graph.run(200, () => stalled() || simulation.robot.base.pose.x > 6);
  expect(simulation.robot.base.pose.x).toBeGreaterThan(6);
  expect(loops()).toBeGreaterThan(before);
  expectNear(simulation, at(6.5, 0.75), 0.15, resultOf(simulation, trip));
});

describe('the saved pose graph', () => {
  it('is less than a minute old after a crash, and the goal goes on from it', () => {
    const graph_file = scratch()('auto.graph');
    const simulation = ready({
      slam: true,
      map: HOUSE,
      start: at(-5, -0.5),
      parameters: { slam: { graph_file } },
    });
    const trip = setOff(simulation, at(4, 2));
    simulation.graph.run(30);
    simulation.nodes.get('slam').kill();
    expectStop(simulation, 0.5);
    expect(distance(readGraph(graph_file).pose, simulation.robot.base.pose)).toBeLessThan(20 * 0.22);
    simulation.start('slam');
    expectNear(simulation, at(4, 2), 0.12, resultOf(simulation, trip));
    expect(simulation.latestMap().origin.x).toBeLessThan(-6);
  });

  it('is resumed another day, from somewhere else on it', () => {
    const parameters = { slam: { graph_file: scratch()('house.graph') } };
    const first = ready({ slam: true, map: HOUSE, start: at(-2, -0.5), parameters });
    first.drive(at(-2.5, 2.8));
    first.drive(at(2, -0.5));
    first.nodes.get('slam').shutdown();
    const second = ready({
      slam: true,
      map: HOUSE,
      start: at(-2.3, 2, 2),
      seed: 2,
      parameters: { slam: { ...parameters.slam, set_initial_pose: false } },
    });
    expectNear(second, at(-1, -0.5), 0.1);
  });

  it('is left alone if it cannot be read', () => {
    const graph_file = scratch({ g: 'precious' })('g');
    const simulation = simulate({ slam: true, parameters: { slam: { graph_file } } });
    simulation.graph.run(30);
    expect(findings(simulation).no_map).toContain(graph_file);
    simulation.nodes.get('slam').shutdown();
    expect(existsSync(graph_file) && readFileSync(graph_file, 'utf8')).toBe('precious');
  });
});

it('holds its heading, and keeps its walls thin, while spinning at 1.5 rad/s with a 5 Hz lidar', () => {
  const spin = (scan_timing) => {
    const simulation = ready({ slam: true, start: at(2, 1.5), parameters: { '/**': { scan_timing } } });
    const believed = believedPose(simulation);
    const keys = simulation.user.publisher(Twist, 'cmd_vel_teleop', RELIABLE);
    simulation.user.every(0.1, () => keys.publish(toTwist({ v: 0, w: 1.5 })));
    simulation.graph.run(60);
    const map = simulation.latestMap();
    const strays = [...map.cells.keys()].filter(
      (cell) => map.cells[cell] === 100 && simulation.world.clearance(cellCentreInMap(map, cell), 1) > 0.08,
    );
    return {
      drift: Math.abs(wrapAngle(believed().yaw - simulation.robot.base.pose.yaw)),
      strays: strays.length,
    };
  };
  const corrected = spin('turtlebot3');
  expect(corrected.drift).toBeLessThan(0.02);
  expect(corrected.strays).toBeLessThan(3);
  expect(spin('instant').drift).toBeGreaterThan(0.05);
});

it.each([true, false])(
  'trusts odometry along 30 m of bare corridor, and the walls across it (slam: %s)',
  (slam) => {
    const simulation = ready({ slam, map: room(40, 1.6), start: at(5, 0.8) });
    const believed = believedPose(simulation);
    // On a given map, nothing in sight can tell how far along it is.
    expect(simulation.drive(at(35, 0.8), 400).reason).toBe(slam ? 'reached' : 'unconfirmed');
    const { base, odometry } = simulation.robot;
    expect(Math.abs(believed().x - 5 - Math.hypot(odometry.pose.x, odometry.pose.y))).toBeLessThan(0.1);
    expect(Math.abs(believed().y - base.pose.y)).toBeLessThan(slam ? 0.15 : 0.02);
  },
);

it('still arrives within centimetres in a room that it has mapped', () =>
  expectArrival(ready({ slam: true })));
