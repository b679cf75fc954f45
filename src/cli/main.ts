import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError } from '../formats/input-error.ts';
import { PluginError } from '../plugins/plugin.ts';
import { RosUnavailable } from '../ros/rclnodejs/installation.ts';
import { shippedFile } from '../stack/settings.ts';
import { definer } from './declarations/define.ts';
import * as onRos from './declarations/on-ros.ts';
import { BAD_INPUT, FAILED, OK, say } from './support/output.ts';
import { expandHome } from '../formats/substitutions.ts';

/** Runs a command line, and gives the exit code. */
export async function main(argv: readonly string[]): Promise<number> {
  const split = argv.includes('--ros-args') ? argv.indexOf('--ros-args') : argv.length;
  // A pose such as -2,0,0 would be taken for an option; the blank is dropped again when it is read.
  const ownArguments = argv
    .slice(0, split)
    .map(withHome)
    .map((word) => (/^-[\d.][^/]*,/.test(word) ? ` ${word}` : word));
  const { version } = JSON.parse(readFileSync(shippedFile('package.json'), 'utf8')) as { version: string };
  const program = new Command('trundle')
    .description('2D navigation for ROS 2 and the TurtleBot3.')
    .version(version)
    .exitOverride();
  let exitCode = OK;
  const define = definer(argv.slice(split), (code) => (exitCode = code));
  // The others' choices load every algorithm, which a process that runs all day should not have to hold.
  if (argv[0] !== 'up' && argv[0] !== 'node')
    (await import('./declarations/anywhere.ts')).declare(program, define);
  onRos.declare(program, define);
  // As in `trundle plan … | head`.
  process.stdout.on('error', () => undefined);
  try {
    await program.parseAsync(ownArguments, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return OK;
    const hasFailed = error instanceof RosUnavailable || error instanceof PluginError;
    if (!(error instanceof CommanderError || error instanceof InputError || hasFailed)) throw error;
    if (!(error instanceof CommanderError)) say(`error: ${error.message}`);
    if (ownArguments.includes('--json')) console.log(JSON.stringify({ error: error.message }));
    return hasFailed ? FAILED : BAD_INPUT;
  }
}

/** A shell leaves the tilde in `--map=~/map.yaml` alone, and so does a launch file. */
function withHome(word: string): string {
  const flag = /^--[\w-]+=/.exec(word)?.[0] ?? '';
  return flag + expandHome(word.slice(flag.length));
}
