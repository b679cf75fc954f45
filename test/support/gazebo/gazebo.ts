import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { until } from '../../../src/cli/support/connect.ts';
import { shippedFile } from '../../../src/stack/settings.ts';
import { Program } from '../processes.ts';
import { burgerSdf, burgerUrdf, shapeSdf } from './sdf.ts';

const RIG = shippedFile('.ros/gazebo');

/** The folder of an installed turtlebot3_gazebo. */
const installed = () =>
  process.env.AMENT_PREFIX_PATH.split(delimiter)
    .map((prefix) => join(prefix, 'share/turtlebot3_gazebo'))
    .find(existsSync);

/**
 * Gazebo without a window, with a TurtleBot3 on the ROS domain of this process. An installed turtlebot3_gazebo spawns and
 * bridges the robot. Without one, test/gazebo/bridge.cpp does that, for the robot in `models` or else for a stand-in.
 */
export class Gazebo {
  /** Where the robot really is, and when by Gazebo's clock. It is for scoring alone. */
  truth = undefined;
  onTruth = () => undefined;
  #folder = mkdtempSync(join(tmpdir(), 'trundle-gazebo-'));
  #gz = installed() ? ['gz'] : [shippedFile('scripts/gz.sh'), RIG];

  static install() {
    if (!installed()) execFileSync(shippedFile('scripts/install-gazebo.sh'), [RIG], { stdio: 'inherit' });
  }

  /** `world` is the text of an SDF file. `models` is a folder laid out like turtlebot3_gazebo, with models/ and urdf/. */
  async start({ world, start: { x, y }, model = 'burger', models = installed() }) {
    Object.assign(process.env, {
      GZ_IP: '127.0.0.1',
      GZ_PARTITION: `trundle_${process.pid}_${process.env.ROS_DOMAIN_ID}`,
      GZ_SIM_RESOURCE_PATH: models ? join(models, 'models') : '',
      TURTLEBOT3_MODEL: model,
    });
    this.server = this.#run('sim', '-r', '-s', '--headless-rendering', this.#file('world.sdf', world));
    if (installed()) {
      const launch = (...rest) => new Program('ros2', ['launch', 'turtlebot3_gazebo', ...rest]);
      launch('robot_state_publisher.launch.py', 'use_sim_time:=true');
      launch('spawn_turtlebot3.launch.py', `x_pose:=${x}`, `y_pose:=${y}`);
    } else {
      const [urdf, sdf] = models
        ? [
            join(models, `urdf/turtlebot3_${model}.urdf`),
            join(models, `models/turtlebot3_${model}/model.sdf`),
          ]
        : [this.#file('robot.urdf', burgerUrdf()), this.#file('robot.sdf', burgerSdf())];
      const distro = process.env.ROS_DISTRO;
      new Program(
        join(RIG, `bin/turtlebot3-bridge-${distro}`),
        distro === 'humble' ? [urdf, '--twist'] : [urdf],
      );
      await this.#create(sdf, `name: "${model}", pose: {position: {x: ${x}, y: ${y}, z: 0.01}}`);
    }
    const poses = this.#run(
      'topic',
      '--echo',
      '--json-output',
      '--topic',
      '/world/default/dynamic_pose/info',
    );
    poses.onLine = (line) => this.#notePoses(JSON.parse(line), model);
    if (!(await until(() => this.truth, 120))) throw new Error(`Gazebo shows no robot:\n${this.server.log}`);
    return this;
  }

  /** Fixes one of the simulator's shapes to the floor. */
  add(shape, name) {
    return this.#create(this.#file(`${name}.sdf`, shapeSdf(shape, name)), `name: "${name}"`);
  }

  /** Waits by Gazebo's clock. */
  wait(seconds) {
    const end = this.truth.time + seconds;
    return until(() => this.truth.time >= end, 100 * seconds);
  }

  #notePoses({ header, pose = [] }, model) {
    const robot = pose.find(({ name }) => name === model);
    if (!robot) return;
    // Fields that are zero are left out.
    const [{ sec = 0, nsec = 0 }, { x = 0, y = 0 }, { z = 0, w = 0 }] = [
      header.stamp,
      robot.position,
      robot.orientation,
    ];
    this.onTruth((this.truth = { time: Number(sec) + nsec / 1e9, x, y, yaw: 2 * Math.atan2(z, w) }));
  }

  async #create(path, fields) {
    const types = ['--reqtype', 'gz.msgs.EntityFactory', '--reptype', 'gz.msgs.Boolean'];
    const request = `sdf_filename: ${JSON.stringify(path)}, ${fields}`;
    const call = this.#run(
      'service',
      '-s',
      '/world/default/create',
      ...types,
      '--timeout',
      '120000',
      '--req',
      request,
    );
    await call.exited;
    if (!call.lines.includes('data: true'))
      throw new Error(`Gazebo did not take ${path}:\n${call.log}${this.server.log}`);
  }

  #run(...commandLine) {
    return new Program(this.#gz[0], [...this.#gz.slice(1), ...commandLine]);
  }

  #file(name, text) {
    writeFileSync(join(this.#folder, name), text);
    return join(this.#folder, name);
  }
}
