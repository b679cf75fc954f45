import { describe, expect, it } from 'vitest';
import { BODY_PARAMETERS, bodyOf } from '../../../src/nodes/parameters/robot.ts';
import { distanceToBody } from '../../../src/perception/self-filter.ts';
import { resolveParameters } from '../../../src/ros/parameters.ts';
import { translated } from '../../support/nav2-files.ts';

const box = (x, y) =>
  JSON.stringify([
    [x, y],
    [x, -y],
    [-x, -y],
    [-x, y],
  ]);
const controller = (FollowPath, more = {}) => ({ controller_server: { FollowPath, ...more } });

describe('the body', () => {
  it.each([
    ['the first of two footprints', 'two-footprints.yaml', 'burger', [[0.3, 0.25]], [0.31, 0]],
    ['a padded radius', 'padding.yaml', 'burger', [[0, 0.3]], [0, 0.301]],
    [
      'a long and a wide footprint',
      { local_costmap: { footprint: box(0.5, 0.15) }, global_costmap: { footprint: box(0.15, 0.4) } },
      'burger',
      [
        [0.5, 0.15],
        [0.15, 0.4],
      ],
      [0.5, 0.4],
    ],
    [
      'a footprint and a radius',
      { local_costmap: { footprint: box(0.5, 0.1) }, global_costmap: { robot_radius: 0.3 } },
      'burger',
      [
        [0.5, 0.1],
        [0, 0.3],
        [0.21, 0.21],
      ],
      [0, 0.31],
    ],
    [
      'a padded footprint',
      { global_costmap: { footprint: box(0.3, 0.2), footprint_padding: 0.05 } },
      'burger',
      [[-0.35, 0.25]],
      [0.36, 0],
    ],
    ['padding alone', { local_costmap: { footprint_padding: 0.1 } }, 'waffle', [[0, 0.32]], [0, 0.33]],
    [
      'a footprint narrower than the preset',
      { local_costmap: { footprint: box(0.4, 0.05) } },
      'waffle',
      [
        [0.4, 0.05],
        [0, 0.153],
      ],
      [0.4, 0.1],
    ],
    [
      'a radius on a preset with a footprint',
      { local_costmap: { robot_radius: 0.4, footprint: '[]' } },
      'jackal',
      [[0, 0.4]],
      [0, 0.41],
    ],
    [
      'a footprint as a list, in a renamed costmap',
      { near: { rolling_window: true, footprint: JSON.parse(box(0.3, 0.3)) } },
      'burger',
      [[0.3, 0.3]],
      [0.31, 0],
    ],
    [
      "a costmap that is larger than Trundle's own radius",
      { '/**': { robot_radius: 0.15 }, local_costmap: { robot_radius: 0.3 } },
      'burger',
      [[0, 0.3]],
      [0, 0.31],
    ],
  ])('holds %s', async (_, source, robot, inside, outside) => {
    const body = bodyOf(resolveParameters(BODY_PARAMETERS, (await translated(source, { robot })).values));
    for (const [x, y] of inside) expect(distanceToBody(body, x, y)).toBeLessThan(1e-6);
    expect(distanceToBody(body, ...outside)).toBeGreaterThan(0);
  });

  it.each([
    [{ robot_radius: 2.5 }, /line 4: robot_radius is 2.5, but .* at most 2 m/],
    [{ robot_radius: '0.3' }, /must be a number/],
    [{ footprint: '[[0.3, 0.2], [0.3]]' }, /at least three corners/],
    [{ footprint_padding: '$(var padding)' }, /\$\(var padding\) cannot be resolved/],
  ])('refuses %o', async (values, message) => {
    await expect(translated({ local_costmap: values })).rejects.toThrow(message);
  });
});

describe('speeds', () => {
  it.each([
    ['pure pursuit', 'rpp-speeds.yaml', [0.1, 0.4, 1, 0.5]],
    [
      'older pure pursuit',
      controller({ desired_linear_vel: 0.15, rotate_to_heading_angular_vel: 0.6 }),
      [0.15, 0.6, 1, 3.2],
    ],
    [
      'MPPI',
      controller({ vx_max: 0.2, wz_max: 0.7, ax_max: 0.9, ax_min: -0.3, az_max: 1 }),
      [0.2, 0.7, 0.3, 1],
    ],
    [
      'the graceful controller',
      controller({ v_linear_max: 0.12, v_angular_max: 0.5, deceleration_max: 0.4 }),
      [0.12, 0.5, 0.4, 3.2],
    ],
    [
      'DWB with no limit on max_speed_xy',
      controller({ max_vel_x: 0.2, max_speed_xy: -0.1 }),
      [0.2, 2.2, 1, 3.2],
    ],
    [
      'a controller within the rotation shim',
      controller({ max_angular_accel: 2, primary_controller: { plugin: 'a::B', vx_max: 0.1 } }),
      [0.1, 2.2, 1, 2],
    ],
    [
      'the listed controllers alone',
      controller(
        { max_vel_x: 0.05 },
        { controller_plugins: ['A', 'B'], A: { vx_max: 0.2 }, B: { vx_max: 0.15 } },
      ),
      [0.15, 2.2, 1, 3.2],
    ],
    [
      'a smoother with six axes',
      { velocity_smoother: { max_velocity: [0.1, 0, 0, 0, 0, 0.9], min_velocity: [-0.1, 0, 0, 0, 0, -0.8] } },
      [0.1, 0.8, 1, 3.2],
    ],
    [
      'a section for all nodes',
      { '/**': { FollowPath: { vx_max: 0.1 }, max_accel: [0.5, 0, 1] } },
      [0.1, 2.2, 0.5, 1],
    ],
    [
      "Nav2's limit and a higher one of Trundle's",
      { '/**': { max_vel_x: 0.5 }, ...controller({ vx_max: 0.3 }) },
      [0.3, 2.2, 1, 3.2],
    ],
    [
      "Nav2's limit and a lower one of Trundle's",
      { guard: { max_vel_x: 0.1 }, ...controller({ vx_max: 0.2 }) },
      [0.1, 2.2, 1, 3.2],
    ],
  ])('come from %s', async (_, source, limits) => {
    const { max_vel_x, max_vel_theta, acc_lim_x, acc_lim_theta } = (await translated(source)).values;
    expect([max_vel_x, max_vel_theta, acc_lim_x, acc_lim_theta]).toEqual(limits);
  });

  it('warns of each limit that it cannot keep', async () => {
    const { warnings } = await translated({
      ...controller({ vx_max: 0.01 }),
      velocity_smoother: { min_velocity: [0, 0, -3] },
      behavior_server: { max_rotational_vel: 0.3, rotational_acc_lim: 5 },
    });
    expect(warnings).toEqual([
      expect.stringMatching(/vx_max is 0.01.*0.03 is used/),
      expect.stringMatching(/min_velocity.*backing up/),
      expect.stringMatching(/max_rotational_vel is 0.3/),
    ]);
  });
});

describe('tolerances', () => {
  it.each([
    ['two-goal-checkers.yaml', 0.05],
    [
      {
        controller_server: {
          goal_checker_plugins: ['loose'],
          loose: { xy_goal_tolerance: 0.4 },
          precise_goal_checker: { xy_goal_tolerance: 0.03 },
        },
      },
      0.4,
    ],
    [
      {
        controller_server: {
          goal_checker_plugins: ['a', 'b'],
          a: { xy_goal_tolerance: 0.1 },
          b: { xy_goal_tolerance: 0.3 },
        },
      },
      0.1,
    ],
    [
      {
        controller_server: { goal_checker: { fine_xy_goal_tolerance: 0.07, coarse_xy_goal_tolerance: 0.3 } },
      },
      0.07,
    ],
  ])('come from the goal checkers in use (%#)', async (source, tolerance) => {
    expect((await translated(source)).values.xy_goal_tolerance).toBe(tolerance);
  });

  it("takes the used planner's tolerance, and no smoother's", async () => {
    const GridBased = { tolerance: 0.25, smoother: { tolerance: 1e-10 } };
    const planner_server = {
      planner_plugins: ['Other', 'GridBased'],
      GridBased,
      Other: { tolerance: 1, allow_unknown: true },
    };
    const { values, warnings } = await translated({
      planner_server,
      smoother_server: { simple: { tolerance: 1e-10 } },
    });
    expect([values.tolerance, values.allow_unknown]).toEqual([0.25, undefined]);
    expect(warnings.filter((text) => text.includes('values of GridBased'))).toHaveLength(2);
    expect(
      (await translated({ planner_server: { GridBased: { use_astar: true } } })).values,
    ).not.toHaveProperty('tolerance');
  });
});
