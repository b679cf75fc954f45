// A user's program, written against release 0.1.0. It must compile and run as it stands.

import * as nav from '../../../src/index.ts';

const START: nav.Pose = { x: 1, y: 1, yaw: 0 };
const STILL: nav.Pose = { x: 0, y: 0, yaw: 0 };
const LIMITS: nav.RobotLimits = {
  radius: 0.1,
  maxSpeed: 0.2,
  maxTurnRate: 2,
  acceleration: 1,
  turnAcceleration: 3,
  wheelSeparation: 0.16,
  maxWheelSpeed: 0.21,
  lag: 0.1,
};

/** A room of 4 m by 3 m. */
const ROOM: nav.Grid = {
  width: 82,
  height: 62,
  resolution: 0.05,
  origin: { x: -0.05, y: -0.05, yaw: 0 },
  cells: new Int8Array(82 * 62).map((_, cell) =>
    cell % 82 === 0 || cell % 82 === 81 || cell < 82 || cell >= 82 * 61 ? nav.OCCUPIED : nav.FREE,
  ),
};

function sweepAt({ x, y }: nav.Point): nav.Sweep {
  const angleIncrement = Math.PI / 180;
  const ranges = Array.from({ length: 360 }, (_, i) => {
    const [cos, sin] = [Math.cos(i * angleIncrement), Math.sin(i * angleIncrement)];
    return Math.min((cos > 0 ? 4 - x : x) / Math.abs(cos), (sin > 0 ? 3 - y : y) / Math.abs(sin));
  });
  const scan: nav.RawScan = {
    angleMin: 0,
    angleIncrement,
    rangeMin: 0.1,
    rangeMax: 8,
    ranges,
    timeIncrement: 0,
  };
  const mount: nav.Mount = nav.levelMount(STILL);
  return new nav.Sweep(scan, mount, () => STILL);
}

/** Half a metre straight ahead from the start. */
function drive(add: (step: nav.Pose, sweep: nav.Sweep) => void): void {
  for (let i = 0; i <= 10; i++) add({ ...STILL, x: i > 0 ? 0.05 : 0 }, sweepAt({ x: 1 + 0.05 * i, y: 1 }));
}

export function plan(name: nav.PlannerName | 'own'): number | string {
  const own: nav.GlobalPlanner = function* (_, start, goal): nav.Job<nav.Point[]> {
    yield;
    return [start, goal];
  };
  const options: nav.CostmapOptions = { robotRadius: 0.1, comfortDistance: 0.3, allowUnknown: false };
  const costmap = nav.finish(nav.Costmap.build(ROOM, options));
  const planner = name === 'own' ? own : nav.PLANNERS[name];
  const result: nav.Plan | nav.PlanFailure = nav.finish(
    nav.planPath(costmap, START, { x: 3, y: 1, yaw: 0 }, planner, new nav.Random(1, 'plan')),
  );
  return 'path' in result ? result.length : result.reason;
}

export function steer(name: nav.SteeringName | 'chooseVelocity'): nav.Velocity | undefined {
  const obstacles = new nav.PointField();
  obstacles.rebuild(START, 2, 0.5, [{ x: 1, y: 2.5 }]);
  const problem: nav.DwaProblem & nav.SteeringProblem = {
    pose: START,
    velocity: { v: 0.1, w: 0 },
    guide: new nav.Polyline([START, { x: 1.5, y: 1.1 }, { x: 2, y: 1.3 }]),
    cruise: 0.2,
    obstacles,
    limits: LIMITS,
    period: 0.1,
    speedSamples: 5,
    turnSamples: 11,
  };
  const steering: nav.Steering = name === 'chooseVelocity' ? nav.chooseVelocity : nav.STEERINGS[name]();
  const choice: (nav.DwaChoice & nav.SteeringChoice) | undefined = steering(problem);
  return choice?.velocity;
}

export function brake(): { limited: number; free: number; blocked: boolean } {
  const footprint = nav.Footprint.parse('[[0.1, 0.1], [-0.1, 0.1], [-0.1, -0.1], [0.1, -0.1]]');
  const towards = (x: number): { velocity: nav.Velocity; blocked: boolean } =>
    nav.safeVelocity({ v: 0.1, w: 0 }, { v: 0.1, w: 0 }, [{ x, y: 0 }], { ...LIMITS, footprint }, 0.1);
  return {
    limited: nav.limitVelocity({ v: 1, w: 0 }, LIMITS).v,
    free: towards(2).velocity.v,
    blocked: towards(0.105).blocked,
  };
}

export function localize(): { pose?: nav.Pose; state: string; tellingWay: number | undefined } {
  const options: nav.AmclOptions = { minParticles: 100, maxParticles: 500, maxBeams: 60, method: 'amcl' };
  const amcl = nav.finish(nav.Amcl.build(ROOM, new nav.Random(1), options));
  amcl.setPose({ ...START, y: 1.08 }, 0.1, 0.05);
  drive((step, sweep) => {
    amcl.update(step, sweep);
    if (amcl.hasWork) nav.finish(amcl.work());
  });
  amcl.tellingWay ??= 0.5;
  return { pose: amcl.estimate?.pose, state: amcl.state, tellingWay: amcl.tellingWay };
}

export function map(method: keyof typeof nav.MAPPERS): { pose: nav.Pose; hasWalls?: boolean } {
  const options: nav.MapperOptions = { start: START, seed: 1, keepTrajectory: true };
  const mapper: nav.Mapper = new nav.MAPPERS[method](options);
  drive((step, sweep) => {
    mapper.add(step, sweep);
    if (mapper.hasWork) nav.finish(mapper.work());
  });
  nav.finish(mapper.conclude());
  const grid = nav.finish(new nav.MapDrawer(0.05).draw(mapper.keyframes()));
  return { pose: mapper.pose, hasWalls: grid?.cells.includes(nav.OCCUPIED) };
}

export function fuse(): { x: number; isMotionFilter: boolean } {
  const options: nav.MotionFilterOptions = { filter: 'ukf' };
  const filter: nav.OdometryEkf = new nav.OdometryEkf(0, STILL, options);
  for (let i = 1; i <= 100; i++) {
    filter.addWheels(i / 20, { v: 0.2, w: 0 });
    filter.addGyro(i / 20, 0);
  }
  const fix: nav.Fix = { x: 1, y: 0, covariance: [0.01, 0, 0.01] };
  filter.addFix(5, fix);
  return { x: filter.pose.x, isMotionFilter: filter instanceof nav.MotionFilter };
}

export function solve(): { x: number; covariances: number } {
  const information = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const edges: nav.Edge[] = [{ from: 0, to: 1, measured: { ...STILL, x: 2 }, information, isLoop: false }];
  const options: nav.SolveOptions = { maxIterations: 10 };
  const poses = nav.finish(nav.solvePoseGraph([STILL, START], edges, options));
  return {
    x: nav.between(poses[0], poses[1]).x,
    covariances: nav.finish(nav.poseCovariances(poses, edges)).length,
  };
}

export function survey(): { hasLines: boolean[]; region: number; range: number; cells?: number[] } {
  const sweep = sweepAt(START);
  const options: nav.LineOptions = { tolerance: 0.03, maxGap: 0.3, minLength: 0.5 };
  const found: nav.Segment[][] = [
    nav.splitAndMerge(sweep.points, options),
    nav.ransacLines(sweep.points, options, new nav.Random(1)),
  ];
  const { region }: nav.Location = nav.finish(nav.HybridMap.build(ROOM)).locate(START);
  return {
    hasLines: found.map((segments) => segments.length >= 4),
    region,
    range: sweep.rangeTowards(0),
    cells: nav.finish(nav.searchGrid({ width: 3, height: 1, costs: Uint8Array.of(1, 1, 1) }, 0, 2)),
  };
}

export function regulate(): number {
  const gains: nav.PidGains = { ...nav.zieglerNichols({ gain: 10, period: 1 }), ki: 0, kd: 0 };
  return new nav.Pid().update(gains, 0.1, 0.1, 0, -5, 5);
}
