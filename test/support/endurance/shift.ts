import { cellCentreInMap, isOccupied } from '../../../src/maps/grid.ts';
import { distance, wrapAngle } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { fromPath } from '../../../src/messages/convert.ts';
import { Path, SetBool } from '../../../src/messages/standard.ts';
import { TOPICS } from '../../../src/messages/channels.ts';
import { LocalGraph } from '../../../src/ros/in-process/graph.ts';
import { LATCHED } from '../../../src/ros/node.ts';
import { Places } from '../../../src/sim/places.ts';
import { MAPPING, NAVIGATION } from '../../../src/stack/nodes.ts';
import { forNode, overridesFor, readPreset } from '../../../src/stack/settings.ts';
import { Simulation } from '../../../src/stack/simulation.ts';
import { addCrowd } from '../crowds.ts';
import { HOUSE } from '../drives.ts';
import { laidOnto, mappedShare } from '../exploring.ts';
import { offices } from './buildings.ts';
import { drawQuirks, FAULTS, pick } from './faults.ts';
import { savedBadly } from './saved-map.ts';

/** Each gives a world for a robot of some width. */
export const SITES = {
  offices: (random, width) => offices(random, width),
  corridor: (random, width) => offices(random, width, 30),
  house: () => ({ grid: HOUSE }),
};

/** A Waffle's body at 0.45 m/s, the pace of the robots in Nav2's marathon (Macenski et al., 2020). */
export const BRISK = [
  ...readPreset('waffle'),
  forNode('/**', { max_wheel_speed: 0.55, max_vel_x: 0.45 }),
  forNode('simulator', { servo_limit: 0.56, firmware_max_v: 0.56 }),
];

/** Mean seconds from the end of one fault to the next, and square metres of floor for each person. */
const CALM = 45;
const FLOOR_EACH = 100;

/** After these a person has to set the explorer off again, or tell SLAM where the robot is. */
const ENDS_EXPLORING = [
  'a node dies',
  'the clock is set back',
  'the simulation is restarted',
  'it is carried off',
];

/** One robot at work among people, with faults, from being switched on. The site and the seed decide all of it. */
export class Shift {
  metres = 0;
  /** How often each fault has struck. */
  struck = {};
  /** What went wrong. */
  failures = [];
  goals = 0;
  route = [];
  #lastPose;
  #lastFailedGoal;

  /** With `slam` it is a Burger that has no map, and is to `explore`. */
  constructor(site, seed, { onLog = () => undefined, slam = false } = {}) {
    const random = (this.random = new Random(seed, 'shift'));
    this.faults = Object.entries(FAULTS).filter(([name]) => !slam || !ENDS_EXPLORING.includes(name));
    this.robotName = slam ? 'burger' : pick(random, ['burger', 'waffle', 'brisk', 'brisk']);
    const preset = this.robotName === 'brisk' ? BRISK : readPreset(this.robotName);
    const radius = overridesFor(preset, '/', 'guard').robot_radius;
    const { grid, doors = [], isBare = () => false } = site(random, 2 * radius);
    Object.assign(this, { doors, isBare, places: new Places(grid, radius), quirks: drawQuirks(random) });
    const graph = new LocalGraph();
    graph.epoch = 1.7e9;
    graph.onLog = (line) => {
      if (line.text.startsWith('Internal error')) this.#fail('error', `${line.node}: ${line.text}`);
      onLog(line);
    };
    const map = savedBadly(grid, new Random(seed, 'files'), doors.length > 0, (name) => this.#count(name));
    const start = random.uniform() < 0.2 ? this.#besideWall(radius) : this.drawPlace(0);
    const namespace = pick(random, ['/', '/', '/tb1']);
    const settings = [...preset, forNode('simulator', this.quirks)];
    this.simulation = new Simulation({
      map,
      world: grid,
      start,
      seed,
      settings,
      namespace,
      graph,
      slam,
      nodes: [],
    });
    this.nodes = slam ? MAPPING : NAVIGATION;
    for (const name of this.nodes) graph.after(random.uniform(0, 4), () => this.simulation.start(name));
    this.simulation.waitUntilReady(60);
    const floor = this.places.largestArea.length * grid.resolution ** 2;
    this.crowd = addCrowd(this.simulation, random, Math.min(10, Math.ceil(floor / FLOOR_EACH)));
    this.#watch();
    this.#awaitFault();
  }

  /** Somewhere that the lidar can tell from its surroundings, if possible so far from the robot. */
  drawPlace(metres) {
    for (;;) {
      const place = this.places.random(this.random);
      const isFar =
        !this.simulation ||
        distance(place, this.simulation.robot.base.pose) >= metres * this.random.uniform(1, 1.1);
      if (!this.isBare(place) && (isFar || this.random.uniform() < 0.01)) return place;
    }
  }

  /** Drives to one more goal, and judges it by the truth. */
  runGoal() {
    const { simulation, random } = this;
    this.goal = this.drawPlace(8);
    this.goals++;
    if (random.uniform() < 0.05) this.#tryWall();
    let result;
    // A restarted simulation ends the goal, and asks for it again.
    do result = simulation.drive(this.goal, 1800);
    while (result.reason === 'time_reset');
    const { pose } = simulation.robot.base;
    const error = distance(pose, this.goal);
    const isThere = error < 0.1 && Math.abs(wrapAngle(pose.yaw - this.goal.yaw)) < 0.2;
    // Carried off at the last moment, perhaps even since the last look.
    const wasMoved = simulation.graph.time - this.movedAt < 2 || distance(pose, this.#lastPose) >= 0.2;
    if (result.reached && (isThere || wasMoved)) return;
    // Beside a bare corridor the robot may be there, and rightly say that it cannot tell.
    if (result.reason === 'unconfirmed' && isThere) return;
    this.#fail('goal', `${result.reason}, ${error.toFixed(2)} m off`);
    simulation.graph.run(10);
    const isStuck = this.#lastFailedGoal === this.goals - 1;
    this.#lastFailedGoal = this.goals;
    if (result.reached ? error < 0.5 : simulation.goals.status?.ready && !isStuck) return;
    this.#fail('help', 'it had to be given its pose');
    simulation.givePose(simulation.robot.base.pose);
    simulation.graph.run(3);
  }

  /** Explores until it stops, which counts as one goal: to map 99 % of the floor that it can reach. */
  explore() {
    const { simulation } = this;
    const { start } = simulation.robot.setup;
    this.goal = start;
    this.goals++;
    // The nodes come up one by one, and the explorer may be the last.
    const service = simulation.user.client(SetBool, 'explorer/explore');
    if (!service.isReady()) simulation.graph.run(5, () => service.isReady());
    const explorer = simulation.explore();
    simulation.graph.run(4 * 3600, () => ['done', 'stopped'].includes(explorer.last?.state));
    const { grid } = simulation.world;
    const share = mappedShare(grid, start, laidOnto(grid, start, simulation.latestMap()));
    if (explorer.last?.state !== 'done' || share < 0.99)
      this.#fail('goal', `it mapped ${(100 * share).toFixed(1)} %: ${explorer.last?.message}`);
  }

  #tryWall() {
    const { grid } = this.simulation.world;
    const cell = grid.cells.findIndex(isOccupied);
    const { reached } = this.simulation.drive({ ...cellCentreInMap(grid, cell), yaw: 0 }, 1800);
    this.#count('the goal is in a wall');
    if (reached) this.#fail('goal', 'it claims to have reached a wall');
  }

  #besideWall(radius) {
    const { costmap } = this.places;
    const isNear = (cell) =>
      costmap.clearance[cell] > radius + 0.025 && costmap.clearance[cell] < radius + 0.08;
    for (;;) {
      const cell = this.random.index(costmap.clearance.length);
      const place = { ...cellCentreInMap(costmap, cell), yaw: this.random.uniform(-3, 3) };
      if (isNear(cell) && !this.isBare(place) && this.places.connects(place, this.drawPlace(0))) return place;
    }
  }

  #watch() {
    const { user, robot } = this.simulation;
    let collisions = 0;
    this.#lastPose = robot.base.pose;
    user.subscribe(Path, TOPICS.activePlan, LATCHED, (plan) => (this.route = fromPath(plan)));
    user.every(0.25, () => {
      const step = distance(this.#lastPose, (this.#lastPose = robot.base.pose));
      if (step < 0.2) this.metres += step;
      else this.movedAt = this.simulation.graph.time;
      if (robot.base.collisions > collisions) this.#fail('contact', 'it drove into something');
      ({ collisions } = robot.base);
    });
  }

  #awaitFault() {
    const { random } = this;
    const { graph } = this.simulation;
    graph.after(2 - CALM * Math.log(1 - random.uniform()), () => {
      const [name, [[least, most], begin]] = pick(random, this.faults);
      const end = this.route.length > 1 && this.simulation.goals.status?.state === 'driving' && begin(this);
      if (!end) return this.#awaitFault();
      const seconds = random.uniform(least, most);
      this.#count(name);
      this.lastFault = `"${name}" from ${graph.time.toFixed(0)} s for ${seconds.toFixed(0)} s`;
      graph.onLog({ time: graph.time, node: 'shift', level: 'info', text: this.lastFault });
      graph.after(seconds, () => (end(), this.#awaitFault()));
    });
  }

  #count(name) {
    this.struck[name] = (this.struck[name] ?? 0) + 1;
  }

  #fail(kind, what) {
    const when = `goal ${this.goals} at ${this.simulation?.graph.time.toFixed(1)} s`;
    this.failures.push({ kind, text: `${when}: ${what}; the last fault was ${this.lastFault}` });
  }
}
