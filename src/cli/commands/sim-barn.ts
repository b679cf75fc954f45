import { readBarn } from '../../formats/barn.ts';
import { runBarnWorld } from '../../stack/barn.ts';
import { loadPlugins } from '../../stack/load-plugins.ts';
import { drawRun } from '../../stack/run-picture.ts';
import { loadLocalSettings, type SettingsFlags } from '../../stack/inputs.ts';
import { FAILED, OK, printResult, round, say } from '../support/output.ts';
import { withoutInitialPose } from '../../stack/scene.ts';

export async function runBarn(
  path: string,
  flags: SettingsFlags & { seed: number; out?: string; json?: boolean },
): Promise<number> {
  const { protocol, worlds } = readBarn(path);
  const settings = withoutInitialPose(await loadLocalSettings({ ...flags, robot: flags.robot ?? 'jackal' }));
  const { extensions } = await loadPlugins(flags);
  const runs: { id: number; success: boolean; contacts: number; seconds: number; score: number }[] = [];
  for (const [i, world] of worlds.entries()) {
    const id = world.id ?? i;
    const { simulation, trajectory, success, contacts, seconds, score } = runBarnWorld(
      world,
      protocol,
      settings,
      flags.seed + i,
      extensions,
    );
    say(
      `World ${id}: ${success ? `${seconds.toFixed(1)} s, score ${score.toFixed(3)}` : contacts > 0 ? 'contact' : 'out of time'}`,
    );
    if (flags.out) await drawRun(simulation, trajectory, []).save(`${flags.out}${id}.png`);
    runs.push({ id, success, contacts, seconds: round(seconds, 2), score: round(score, 4) });
  }
  const total = (key: 'success' | 'contacts' | 'score'): number =>
    runs.reduce((sum, one) => sum + Number(one[key]), 0);
  const result = {
    success: round(total('success') / runs.length, 4),
    contacts: total('contacts'),
    score: round(total('score') / runs.length, 4),
  };
  printResult(
    flags,
    { ...result, worlds: runs },
    `Succeeded in ${total('success')} of ${runs.length} worlds, with ${result.contacts} contacts and a score of ${result.score.toFixed(3)}, in Trundle's simulator.`,
  );
  return result.success === 1 ? OK : FAILED;
}
