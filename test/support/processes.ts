import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { until } from '../../src/cli/support/connect.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let domains = process.pid;

/** Moves this process and its future children to a ROS domain of their own, on this computer alone. */
export function useNewDomain() {
  if (!process.env.ROS_DISTRO) throw new Error('These tests need ROS 2: run them with "npm run test:ros".');
  Object.assign(process.env, {
    // Two files run at once, each in its own half of the range.
    ROS_DOMAIN_ID: 40 + 30 * (Number(process.env.VITEST_POOL_ID ?? 0) % 2) + (domains++ % 30),
    ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST',
    TURTLEBOT3_MODEL: 'burger',
    // Or one test's robot would start from another's last pose.
    ROS_HOME: mkdtempSync(join(tmpdir(), 'trundle-ros-')),
  });
  if (process.env.ROS_DISTRO === 'humble') process.env.ROS_LOCALHOST_ONLY = '1';
}

/** A program in a process group of its own, as a terminal would run it. */
export class Program {
  static running = new Set();
  lines = [];
  log = '';
  onLine = (line) => this.lines.push(line);

  constructor(command, commandLine, options = {}) {
    this.child = spawn(command, commandLine, { detached: true, ...options });
    this.exited = once(this.child, 'close').then(([code]) => (Program.running.delete(this), code));
    createInterface(this.child.stdout).on('line', (line) => this.onLine(line));
    this.child.stderr.on('data', (data) => (this.log += data));
    Program.running.add(this);
  }

  static async stopAll() {
    await Promise.all([...Program.running].map((program) => program.interrupt()));
  }

  /** Ctrl-C. Gives the exit code. */
  async interrupt() {
    const signal = (name) => {
      try {
        process.kill(-this.child.pid, name);
      } catch {
        // It has ended already.
      }
    };
    const deadline = setTimeout(signal, 15_000, 'SIGKILL');
    signal('SIGINT');
    return this.exited.finally(() => clearTimeout(deadline));
  }

  async logs(pattern, seconds = 60) {
    if (!(await until(() => pattern.test(this.log), seconds)))
      throw new Error(`No ${pattern} in:\n${this.log}`);
  }

  /** Waits for the end, and gives the last line of output as JSON. */
  async result() {
    const code = await this.exited;
    if (!this.lines.at(-1)?.startsWith('{'))
      throw new Error(`Exit code ${code}:\n${this.lines.join('\n')}\n${this.log}`);
    return { code, ...JSON.parse(this.lines.at(-1)) };
  }

  /** The process that `trundle up` last started for a node. */
  pidOf(name) {
    return Number([...this.log.matchAll(new RegExp(`Started ${name} \\(pid (\\d+)`, 'g'))].at(-1)[1]);
  }
}

export const trundle = (...commandLine) =>
  new Program(process.execPath, [shippedFile('bin/trundle.js'), ...commandLine]);
export const python = (script, ...commandLine) =>
  new Program('python3', ['-u', shippedFile(`test/real-ros/python/${script}`), ...commandLine]);

export function simulator(map, values = {}, ...rosArguments) {
  const parameters = Object.entries({ world: shippedFile(`maps/${map}.yaml`), ...values }).flatMap(
    ([name, value]) => ['-p', `${name}:=${value}`],
  );
  return trundle('node', 'simulator', '--ros-args', ...parameters, ...rosArguments);
}

/** What the base is told, as heard by a listener that shares no code with Trundle. */
export class BaseListener {
  program = python('listen_to_base.py');

  get commands() {
    return this.program.lines.map((line) => JSON.parse(line));
  }

  get isStill() {
    return this.program.lines.length > 0 && this.commands.at(-1).still;
  }

  async waitForSpeed() {
    const isFast = () =>
      this.commands.length > 10 &&
      this.commands.slice(-10).every(({ v, time }) => v > 0.1 && Date.now() / 1000 - time < 2);
    if (await until(isFast, 60)) return;
    throw new Error(`The robot did not get going:\n${[...Program.running].map(({ log }) => log).join('\n')}`);
  }

  /** Does something mid-drive, and waits for `settled`. Gives the seconds until the base had zero for good, or Infinity. */
  async delayOf(action, settled) {
    await this.waitForSpeed();
    const began = Date.now() / 1000;
    await action();
    await settled();
    const { commands } = this;
    return this.isStill ? commands[commands.findLastIndex(({ still }) => !still) + 1].time - began : Infinity;
  }
}
