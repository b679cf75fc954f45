// Runs `trundle slam` on DATA/slam/*.clf.gz and scores it on the relations, beside MRPT's icp-slam if that is installed.
// Needs GNU time. npm run build && npx tsx bench/slam.ts DATA [logs | growth | methods]…
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { TimedPose } from '../src/formats/tum.ts';
import { SLAM_METHODS } from '../src/slam/method-names.ts';
import { shippedFile } from '../src/stack/settings.ts';
import { drive, HOUSE, HOUSE_TOUR, mapDrive } from '../test/support/drives.ts';
import { readRows, readTum, relationErrors } from './relations.ts';
import { dataFolder, machine } from './support.ts';

const LOGS = ['intel', 'aces', 'mit-csail', 'mit-killian'];
const parts = process.argv.length > 3 ? process.argv.slice(3) : ['logs', 'growth', 'methods'];
const scratch = mkdtempSync(join(tmpdir(), 'trundle-bench-'));
const logPath = (name: string): string => resolve(dataFolder(process.argv[2]), 'slam', name);
const scanLines = (name: string): string[] =>
  gunzipSync(readFileSync(`${logPath(name)}.clf.gz`))
    .toString()
    .split('\n')
    .filter((line) => line.startsWith('FLASER'));

/** The whole process: start-up, reading and writing included. */
function measure(...command: string[]): { seconds: number; megabytes: number } {
  execFileSync('/usr/bin/time', ['-f', '%e %M', '-o', join(scratch, 'time'), ...command], {
    cwd: scratch,
    stdio: 'ignore',
  });
  const [[seconds, kilobytes]] = readRows(join(scratch, 'time'));
  return { seconds, megabytes: Math.round(kilobytes / 1024) };
}

function trundle(log: string, method = 'graph') {
  const cost = measure(
    process.execPath,
    shippedFile('bin/trundle.js'),
    'slam',
    log,
    '--method',
    method,
    '--out',
    'map',
  );
  return { ...cost, trajectory: readTum(join(scratch, 'map.tum')) };
}

/** With the settings of its own "classic" example, which closes no loops. */
function icpSlam(name: string) {
  const lines = scanLines(name);
  const stamps = lines.map((line) => Number(line.trim().split(' ').at(-3)));
  // It reads odometry only from ODOM lines, and needs stamps that ascend; and its converter takes 10¹² for a second.
  const log = lines.flatMap((line, i) => {
    const words = line.trim().split(' ').slice(0, -3);
    const end = `${2e11 * i} nohost ${i}`;
    return [`ODOM ${words.slice(-3).join(' ')} 0 0 0 ${end}`, `${words.join(' ')} ${end}`];
  });
  writeFileSync(
    join(scratch, 'peer.log'),
    `PARAM laser_front_laser_resolution ${name === 'mit-csail' ? 0.5 : 1} nohost 0\nPARAM robot_front_laser_max 49.9 nohost 0\n${log.join('\n')}\n`,
  );
  measure('carmen2rawlog', '-w', '-q', '-i', 'peer.log', '-o', 'peer.rawlog');
  const example = readFileSync('/usr/share/mrpt/config_files/icp-slam/icp-slam_demo_classic.ini', 'utf8');
  const changes = {
    rawlog_file: 'peer.rawlog',
    logOutput_dir: 'peer',
    LOG_FREQUENCY: 1e9,
    SAVE_3D_SCENE: 0,
    SHOW_PROGRESS_3D_REAL_TIME: 0,
    SAVE_POSE_LOG: 0,
  };
  writeFileSync(
    join(scratch, 'peer.ini'),
    Object.entries(changes).reduce(
      (text, [key, value]) => text.replace(new RegExp(`^${key}\\s*=.*`, 'm'), `${key}=${value}`),
      example,
    ),
  );
  const cost = measure('icp-slam', 'peer.ini');
  const rows = readRows(join(scratch, 'peer/log_estimated_path.txt'));
  const afterScans = rows.filter((_, i) => rows.length < 1.5 * stamps.length || i % 2 === 1);
  return { ...cost, trajectory: afterScans.map(([, x, y, yaw], i) => ({ time: stamps[i], x, y, yaw })) };
}

function report(
  label: string,
  name: string,
  { seconds, megabytes, trajectory }: { seconds: number; megabytes: number; trajectory: TimedPose[] },
): void {
  const { metres, degrees, unmatched } = relationErrors(logPath(name), trajectory);
  const speed = ((trajectory.at(-1)?.time ?? 0) - trajectory[0].time) / seconds;
  console.log(
    `${name}, ${label}: ${metres.toFixed(4)} m, ${degrees.toFixed(3)}°; ${seconds} s (${speed.toFixed(0)} × real time), ${megabytes} MB; ${unmatched} relations unmatched`,
  );
}

console.log(machine());
try {
  for (const name of parts.includes('logs') ? LOGS : []) {
    report('Trundle', name, trundle(`${logPath(name)}.clf.gz`));
    if (!spawnSync('icp-slam', ['--help']).error) report('icp-slam', name, icpSlam(name));
  }
  for (const share of parts.includes('growth') ? [0.1, 0.25, 0.5, 1] : []) {
    const lines = scanLines('mit-killian');
    writeFileSync(join(scratch, 'part.log'), lines.slice(0, Math.round(share * lines.length)).join('\n'));
    const { seconds, megabytes } = trundle('part.log');
    console.log(`${100 * share} % of Killian: ${seconds} s, ${megabytes} MB`);
  }
  if (parts.includes('methods')) {
    report('FastSLAM', 'intel', trundle(`${logPath('intel')}.clf.gz`, 'fastslam'));
    for (const method of SLAM_METHODS) {
      const errors = [1, 2, 3, 4, 5].map((seed) =>
        mapDrive(method, drive(HOUSE, HOUSE_TOUR, { seed })).rmse.toFixed(3),
      );
      console.log(`The simulated house, ${method}, five seeds: ${errors.join(', ')} m RMS`);
    }
  }
} finally {
  rmSync(scratch, { recursive: true });
}
