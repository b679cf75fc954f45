import { participantWarning } from '../../ros/rclnodejs/middleware.ts';
import { repairInstallation } from '../../ros/rclnodejs/repair.ts';
import { shippedFile } from '../../stack/settings.ts';
import { interruption } from '../support/connect.ts';
import { BAD_INPUT, OK, say, warn } from '../support/output.ts';
import { planApart } from '../../stack/plan-apart.ts';
import type { UpFlags } from '../../stack/processes.ts';
import { NODE_ENVIRONMENT, NODE_FLAGS, Supervisor } from '../../stack/supervisor.ts';
import { newToken } from '../../web/server/access.ts';

export async function run(flags: UpFlags & { dryRun?: boolean }): Promise<number> {
  const processes = await planApart(flags);
  repairInstallation(say);
  const crowding = participantWarning(process.env, processes.length);
  if (crowding) warn(crowding);
  if (flags.dryRun) {
    const prefix = [process.execPath, ...NODE_FLAGS, shippedFile('bin/trundle.js')];
    console.log(
      JSON.stringify({
        processes: processes.map(({ name, commandLine }) => ({
          name,
          command: [...prefix, ...commandLine],
          env: NODE_ENVIRONMENT,
        })),
      }),
    );
    return OK;
  }
  process.env.TRUNDLE_TOKEN ||= newToken();
  const supervisor = new Supervisor(process.execArgv);
  const exitCode = await Promise.race([
    interruption().then(() => OK),
    ...processes.map(({ name, commandLine }) => supervisor.keep(name, commandLine).then(() => BAD_INPUT)),
  ]);
  await supervisor.stop();
  return exitCode;
}
