import type { Command, Option } from 'commander';

/** Each command's file exports this, and is loaded only when the command runs. It gives the exit code. */
interface CommandModule {
  run(flags: never, operands: string[], rosArguments: readonly string[]): number | Promise<number>;
}

export type Define = (
  parent: Command,
  usage: string,
  description: string,
  load: () => Promise<CommandModule>,
  options: Option[],
) => void;

export function definer(rosArguments: readonly string[], onExit: (code: number) => void): Define {
  return (parent, usage, description, load, options) => {
    const command = parent.command(usage).description(description);
    for (const option of options) command.addOption(option);
    command.action(async () =>
      onExit(await (await load()).run(command.opts<never>(), command.args, rosArguments)),
    );
  };
}
