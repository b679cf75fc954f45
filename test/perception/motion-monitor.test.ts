import { describe, expect, it } from 'vitest';
import { advance, distance, IDENTITY, STILL, wrapAngle } from '../../src/math/pose.ts';
import { levelMount } from '../../src/perception/beams.ts';
import { explainScans } from '../../src/perception/motion-faults.ts';
import { MotionMonitor } from '../../src/perception/motion-monitor.ts';
import { ScanMotion } from '../../src/perception/scan-motion.ts';
import { toSurfels } from '../../src/perception/surfels.ts';
import { Sweep } from '../../src/perception/sweep.ts';
import { WheelMonitor } from '../../src/perception/wheel-monitor.ts';
import { box } from '../../src/sim/shapes.ts';
import { World } from '../../src/sim/world.ts';
import { sweepAt } from '../support/drives.ts';
import { forSeeds } from '../support/properties.ts';
import { at, room } from '../support/rooms.ts';
import { DEGREE, rangesOf, scanOf, span, wallsOf } from '../support/scans.ts';

describe('the witnesses of motion', () => {
  it('measure the step between two scans to a centimetre, from a guess that the robot stood', () =>
    forSeeds(20, (random) => {
      const [world, from] = [
        new World(room(4, 3, [box(3.2, 2.4, 0.5, 0.5)])),
        at(1.5, 1.3, random.uniform(-3, 3)),
      ];
      const velocity = { v: random.uniform(-0.1, 0.1), w: random.uniform(-0.05, 0.05) };
      const [before, after] = [from, advance(from, velocity, 1)].map((pose) =>
        toSurfels(sweepAt(world, pose, random).points, IDENTITY),
      );
      expect(
        distance(new ScanMotion(before, after).match(IDENTITY).pose, advance(IDENTITY, velocity, 1)),
      ).toBeLessThan(0.01);
    }));

  const [ahead, left, right] = [at(0.1, 0), at(0, 0, 0.5), at(0, 0, -0.5)];
  it.each([
    [undefined, ahead, ahead, ahead, 0],
    ['stalled', ahead, ahead, IDENTITY, 0],
    ['odometry_fault', ahead, at(-0.1, 0), ahead, 0],
    ['odometry_fault', left, at(0.05, 0, 0.5), left, 0.5],
    ['gyro_fault', left, right, left, -0.5],
    ['wheel_fault', left, left, right, -0.5],
    ['lidar_mounting', left, left, right, 0.5],
    ['lidar_mounting', ahead, ahead, at(0, 0.1), 0],
  ])('name the one that differs: %s', (code, command, odometry, scans, gyro) => {
    expect(explainScans({ command, odometry, scans, gyro, seconds: 0.5 })?.code).toBe(code);
  });
});

const DRIVE = { wheelSeparation: 0.2, lag: 0 };
const [STRAIGHT, SPIN] = [
  { v: 0.2, w: 0 },
  { v: 0, w: 1 },
];

describe('the wheel monitor', () => {
  /** Feeds it at 20 Hz. `wheelsAt` gives the left and right speeds at a time. */
  function watch(commandAt, wheelsAt, seconds = 2) {
    const wheels = new WheelMonitor();
    for (let time = 0; time < seconds; time += 0.05) {
      const [left, right] = wheelsAt(time);
      wheels.noteCommand(time, commandAt(time), 0.2);
      const fault = wheels.check(time, 0.05, { v: (left + right) / 2, w: (right - left) / 0.2 }, 0.2, 0);
      if (fault) return { ...fault, time };
    }
    return { warning: wheels.warning?.message };
  }

  // The command asks for 0.1 m/s on the left and 0.3 m/s on the right.
  it.each([
    [/wheels stand still/, [0, 0], true],
    [/right wheel does not turn as/, [0.1, 0], true],
    [/left wheel turns the wrong way/, [-0.1, 0.3], false],
    [/motors are swapped/, [0.3, 0.1], false],
    [/Both wheels turn the wrong way/, [-0.1, -0.3], false],
    [/left wheel does not turn at the speed/, [0.5, 0.3], true],
  ])('says %s within 0.7 s of the wheels doing %j', (message, wheels, mayBeHeld) => {
    const fault = watch(
      () => ({ v: 0.2, w: 1 }),
      () => wheels,
    );
    expect([fault.message, fault.mayBeHeld ?? false, fault.time < 0.7]).toEqual([
      expect.stringMatching(message),
      mayBeHeld,
      true,
    ]);
  });

  it('bears with wheels that follow any commands up to 0.4 s late', () =>
    forSeeds(30, (random) => {
      const commands = span(0, 6).map(() => ({ v: random.uniform(-0.3, 0.3), w: random.uniform(-2, 2) }));
      const [commandAt, delay] = [(time) => commands[Math.floor(time)] ?? STILL, random.uniform(0, 0.4)];
      const wheelsAt = (time) =>
        [-0.1, 0.1].map((arm) => commandAt(time - delay).v + arm * commandAt(time - delay).w);
      expect(watch(commandAt, wheelsAt, 6)).toEqual({ warning: undefined });
    }));

  it('bears with one bad reading, and with being pushed while told to stand', () => {
    expect(
      watch(
        () => STRAIGHT,
        (time) => (Math.abs(time - 1) < 0.01 ? [0, 0] : [0.2, 0.2]),
      ),
    ).toEqual({});
    expect(
      watch(
        () => STILL,
        () => [0.2, 0.2],
      ),
    ).toEqual({});
  });

  it('warns of a weak wheel, with its share', () =>
    expect(
      watch(
        () => STRAIGHT,
        () => [0.2, 0.13],
        6,
      ).warning,
    ).toMatch('right wheel does only 65 %'));
});

describe('the motion monitor', () => {
  const SHAPES = [...wallsOf(4, 3), box(1.5, 1, 0.5, 0.5)];

  /** Each witness tells the command unless it is given. `truth` is a velocity; `view` turns a true pose into ranges. */
  function monitor(
    command,
    {
      wheels = command,
      truth = command,
      gyro = truth.w,
      view = (pose) => rangesOf(SHAPES, pose),
      seconds = 3,
    } = {},
  ) {
    const held = [];
    const witnesses = new MotionMonitor(
      () => DRIVE,
      (velocity) => held.push(velocity),
    );
    let time = 0;
    for (let tick = 0; time < seconds && witnesses.faults === 0; time = ++tick / 20) {
      witnesses.noteCommand(time, command);
      witnesses.noteOdometry(time, wrapAngle(wheels.w * time), wheels);
      witnesses.noteGyro(time, gyro);
      if (tick % 4 > 0) continue;
      const ranges = view(advance(at(-1, -0.3), truth, time), time);
      witnesses.noteScan({ stamp: time, sweep: new Sweep(scanOf(ranges), levelMount(IDENTITY)) });
    }
    return Object.assign(witnesses, { held, time });
  }
  const turnedBy = (yaw) => (pose) => rangesOf(SHAPES, { ...pose, yaw: pose.yaw + yaw });
  const upsideDown = (pose) => rangesOf(SHAPES, pose).map((_, i, ranges) => ranges[(360 - i) % 360]);

  it('trusts the robot once it has been seen to drive as it was told, which a spin does not show', () => {
    expect(monitor({ v: 0.2, w: 0.3 })).toMatchObject({ faults: 0, trust: 'proven', warning: undefined });
    expect(monitor(SPIN)).toMatchObject({ faults: 0, trust: 'unproven' });
  });

  it.each([
    ['the wheels spin under a held body', 'stalled', STRAIGHT, { truth: STILL }],
    ['the wheels stand', 'not_moving', STRAIGHT, { truth: STILL, wheels: STILL }],
  ])('when %s, finds it %s, and tells which motion was stopped', (_, code, command, changes) => {
    const { fault, held, time } = monitor(command, changes);
    expect([fault.code, held, time < 1.5]).toEqual([code, [command], true]);
  });

  it.each([
    ['the encoders count backwards', 'odometry_fault', STRAIGHT, { wheels: { v: -0.2, w: 0 } }],
    ['the lidar faces left', 'lidar_mounting', STRAIGHT, { view: turnedBy(Math.PI / 2) }],
    ['the lidar hangs upside down', 'lidar_mounting', SPIN, { view: upsideDown }],
  ])(
    'when %s, finds %s, rests for 2 s and distrusts its direction until forgiven',
    (_, code, command, changes) => {
      const witnesses = monitor(command, changes);
      expect(witnesses).toMatchObject({ fault: { code }, trust: 'misdirected', held: [] });
      expect([1.9, 2.1].map((later) => witnesses.isHolding(witnesses.time + later))).toEqual([true, false]);
      witnesses.forgive();
      expect(witnesses).toMatchObject({ fault: undefined, trust: 'unproven' });
    },
  );

  it.each([
    [/goes 70 % as far/, STRAIGHT, { truth: { v: 0.14, w: 0 }, seconds: 8 }],
    [/turned about 5° to the left/, STRAIGHT, { view: turnedBy(5 * DEGREE), seconds: 8 }],
    [/gyro does not report/, SPIN, { gyro: 0 }],
  ])('drives on with the warning %s', (message, command, changes) =>
    expect(monitor(command, changes)).toMatchObject({
      faults: 0,
      warning: { message: expect.stringMatching(message) },
    }),
  );

  it('blames nothing in a bare corridor, where the scans cannot show the drive', () =>
    expect(monitor(STRAIGHT, { view: (pose) => rangesOf(wallsOf(40, 2), pose) }).faults).toBe(0));

  it('blames nothing when the robot is carried off', () => {
    const view = (pose, time) => rangesOf(SHAPES, time < 1.5 ? pose : { ...pose, y: pose.y + 0.15 });
    expect(monitor(STRAIGHT, { view }).faults).toBe(0);
  });
});
