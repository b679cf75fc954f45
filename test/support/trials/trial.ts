import { cellCentreInMap, OCCUPIED } from '../../../src/maps/grid.ts';
import { distance, wrapAngle } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { fromPath, toHeader, toOccupancyGrid } from '../../../src/messages/convert.ts';
import { OccupancyGrid, Path } from '../../../src/messages/standard.ts';
import { TOPICS } from '../../../src/messages/channels.ts';
import { LocalGraph } from '../../../src/ros/in-process/graph.ts';
import { LATCHED } from '../../../src/ros/node.ts';
import { Places } from '../../../src/sim/places.ts';
import { box, distanceToShape } from '../../../src/sim/shapes.ts';
import { survey } from '../../../src/sim/survey.ts';
import { MAPPING, NAVIGATION } from '../../../src/stack/nodes.ts';
import { forNode, initialPoseValues, overridesFor, readPreset } from '../../../src/stack/settings.ts';
import { Simulation } from '../../../src/stack/simulation.ts';
import { drawQuirks, pick } from '../endurance/faults.ts';
import { savedBadly } from '../endurance/saved-map.ts';
import { BRISK } from '../endurance/shift.ts';
import { TRIAL_FAULTS } from './faults.ts';
import { Referee } from './referee.ts';
import { drawRoom, wall } from './rooms.ts';

/** The stack waits 600 s for a fault to pass, so a goal that takes much longer has no end. */
const TIME_LIMIT = 1200;
/** "Reached" is false from further than twice the tolerances, in metres and radians. */
const [MAX_ERROR, MAX_YAW_ERROR] = [0.1, 0.2];

/** One goal in a room of geometry and materials, on a flawed map of it, with one fault. The seed decides all of it. */
export class Trial {
  route = [];
  crowd = { people: [] };

  constructor(seed, { fault, onLog = () => undefined } = {}) {
    const random = (this.random = new Random(seed, 'trial'));
    const drawn = pick(random, TRIAL_FAULTS);
    this.fault = fault ?? drawn;
    const options = this.fault.room ?? {};
    this.robotName = pick(random, ['burger', 'burger', 'waffle', 'brisk']);
    const preset = this.robotName === 'brisk' ? BRISK : readPreset(this.robotName);
    const { robot_radius, lidar_z } = overridesFor(preset, '/', 'simulator');
    Object.assign(this, { radius: robot_radius, lidarHeight: lidar_z, quirks: drawQuirks(random) });
    let scene;
    while (!scene) scene = this.#drawScene(options);
    const { map, start, shapes, mapped, zones, mask } = scene;

    const graph = new LocalGraph();
    graph.onLog = (line) => {
      if (line.text.startsWith('Internal error')) this.referee.note('error', line.text);
      onLog(line);
    };
    const told =
      options.hasPose === false ? { set_initial_pose: false } : initialPoseValues(this.inMap(start));
    const settings = [...preset, forNode('simulator', this.quirks), forNode('amcl', told)];
    // The truth is the shapes alone, on open floor.
    const world = { ...this.floor, cells: new Int8Array(this.floor.cells.length) };
    const simulation = (this.simulation = new Simulation({
      map,
      world,
      start,
      seed,
      settings,
      graph,
      slam: options.slam,
      nodes: [],
    }));
    for (const shape of shapes) simulation.world.add(shape);
    this.referee = new Referee(simulation, { mapped, zones });
    this.nodes = options.slam ? MAPPING : NAVIGATION;
    for (const name of this.nodes) graph.after(random.uniform(0, 2), () => simulation.start(name));
    simulation.user.subscribe(Path, TOPICS.activePlan, LATCHED, (plan) => (this.route = fromPath(plan)));
    if (mask)
      simulation.user
        .publisher(OccupancyGrid, 'keepout_filter_mask', LATCHED)
        .publish(toOccupancyGrid(toHeader(0, 'map'), mask));
  }

  /** Somewhere that the robot can stand, and drive to the goal from. */
  drawPlace(metres) {
    return this.places.random(this.random, this.goal, metres);
  }

  /** Runs it to the end, and gives the verdict. */
  run() {
    const { simulation, fault, random, referee } = this;
    const { graph, robot, goals } = simulation;
    const isEarly = random.uniform() < (fault.fromStart ?? 0);
    if (isEarly) fault.begin(this);
    graph.run(3);
    simulation.waitUntilReady(10);
    const trip = simulation.send(this.inMap(this.goal), TIME_LIMIT);
    const began = graph.time;
    const onset = random.uniform(0.1, 1);
    graph.run(TIME_LIMIT, () => trip.result || referee.metres > onset);
    if (!isEarly && !trip.result && this.route.length > 1) fault.begin?.(this);
    const hasEnded = () =>
      trip.result &&
      (trip.result.reason !== 'replaced' ||
        (goals.status?.ended_number === goals.status?.number && goals.status));
    graph.run(began + TIME_LIMIT + 1 - graph.time, hasEnded);
    const { reason, message } =
      trip.result.reason === 'replaced' && hasEnded()
        ? { reason: goals.status.ended_reason, message: goals.status.ended_message }
        : trip.result;

    const { pose } = robot.base;
    const [error, yawError] = [distance(pose, this.goal), Math.abs(wrapAngle(pose.yaw - this.goal.yaw))];
    if (reason === 'timeout' || reason === 'replaced') referee.note('endless', 'the goal did not end');
    if (reason === 'reached' && (error > MAX_ERROR || yawError > MAX_YAW_ERROR))
      referee.note(
        'false reached',
        `it claimed arrival ${error.toFixed(2)} m and ${yawError.toFixed(2)} rad off`,
      );
    return {
      reason,
      message,
      error,
      seconds: graph.time - began,
      isNamed: fault.causes.includes(reason),
      violations: referee.violations,
    };
  }

  /** Undefined if it leaves the robot no trip. */
  #drawScene({ isTricky, corridor, moved = 0, isWarped, isSavedBadly, isGoalSolid, isBesideWall, slam }) {
    const { random, radius } = this;
    const room = drawRoom(random, 2 * radius, isTricky);
    if (corridor) {
      const { x, y } = room.corner;
      room.walls = [
        wall([0, 0], [x + corridor, 0]),
        wall([x + corridor, 0], [x + corridor, 1.8]),
        wall([x + corridor, 1.8], [x, 1.8]),
        wall([x, 1.8], [x, y]),
        wall([x, y], [0, y]),
        wall([0, y], [0, 0]),
      ];
      [room.corner, room.doors] = [{ x: x + corridor, y }, []];
    }
    const { corner, walls, furniture, doors } = room;
    const bounds = [{ x: 0, y: 0 }, corner];
    const anywhere = () => ({ x: random.uniform(0, corner.x), y: random.uniform(0, corner.y) });
    const now = furniture.map((piece) => (random.uniform() < moved ? { ...piece, ...anywhere() } : piece));
    const warp = isWarped ? { scale: random.uniform(0.97, 1.03), bend: random.uniform(-0.01, 0.01) } : {};
    const flaws = { resolution: 0.05, ragged: random.uniform(0, 0.1), ...warp };
    const surveyed = survey([...walls, ...furniture], bounds, flaws, random);
    this.inMap = surveyed.inMap;
    this.inWorld = (point) => (isWarped ? { x: point.x / warp.scale, y: point.y / warp.scale } : point);
    this.doors = doors;
    const zone = box(anywhere().x, anywhere().y, random.uniform(0.5, 1.5), random.uniform(0.5, 1.5));
    const zones = !slam && random.uniform() < 0.25 ? [zone] : [];
    this.floor = survey([...walls, ...furniture, ...now, ...zones], bounds, { resolution: 0.05 }, random).map;
    this.places = new Places(this.floor, radius);
    const start = isBesideWall ? this.#besideWall([...walls, ...now], zones) : this.places.random(random);
    this.goal = start && this.places.random(random, undefined, 0);
    if (
      !this.goal ||
      distance(start, this.goal) < 2.5 ||
      !(isBesideWall || this.places.connects(start, this.goal))
    )
      return undefined;
    if (
      !new Places(surveyed.map, radius).connects(
        this.inMap(isBesideWall ? this.places.random(random) : start),
        this.inMap(this.goal),
      )
    )
      return undefined;
    if (isGoalSolid) this.goal = { ...this.goal, x: furniture[0].x, y: furniture[0].y };

    const isInZone = (cell) =>
      distanceToShape({ ...zone, ...this.inMap(zone) }, cellCentreInMap(surveyed.map, cell)) < 0.036;
    const mask = zones.length > 0 && {
      ...surveyed.map,
      cells: surveyed.map.cells.map((_, cell) => (isInZone(cell) ? OCCUPIED : 0)),
    };
    const map = isSavedBadly ? savedBadly(surveyed.map, random, true, () => undefined) : surveyed.map;
    return {
      map,
      start,
      zones,
      mask,
      shapes: [...walls, ...now],
      mapped: slam ? [] : [...walls, ...furniture],
    };
  }

  /** Within 3 to 6 cm of something, beside the open floor. */
  #besideWall(shapes, zones) {
    const { random, radius, places } = this;
    const open = places.random(random);
    for (let tries = 0; open && tries < 200; tries++) {
      const place = {
        x: open.x + random.uniform(-0.2, 0.2),
        y: open.y + random.uniform(-0.2, 0.2),
        yaw: open.yaw,
      };
      const gapTo = (things) => Math.min(...things.map((shape) => distanceToShape(shape, place))) - radius;
      if (gapTo(shapes) > 0.03 && gapTo(shapes) < 0.06 && gapTo(zones) > 0.1) return place;
    }
    return undefined;
  }
}
