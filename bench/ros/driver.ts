import { until } from '../../src/cli/support/connect.ts';
import type { Pose } from '../../src/math/pose.ts';
import { toSeconds } from '../../src/messages/convert.ts';
import { LaserScan, Path, TwistStamped } from '../../src/messages/standard.ts';
import { GoalClient, type GoalResult } from '../../src/robot/goal-client.ts';
import { BEST_EFFORT, type RosNode } from '../../src/ros/node.ts';
import { quantile } from '../support.ts';

/** A user who sends one goal after another. */
export class Driver {
  readonly results: GoalResult[] = [];
  readonly goals: GoalClient;
  readonly #node: RosNode;

  constructor(node: RosNode) {
    this.#node = node;
    this.goals = new GoalClient(node);
  }

  /** Gives the seconds until the first goal is accepted, and until the robot has its pose and sets off. */
  async start(next: () => Pose): Promise<number[]> {
    const { goals } = this;
    const began = this.#node.uptime();
    const secondsUntil = async (condition: () => boolean): Promise<number> => {
      if (await until(condition, 120)) return this.#node.uptime() - began;
      throw new Error(`The robot did not set off: ${goals.status?.message}`);
    };
    const send = (): void =>
      goals.send(next(), (result) => {
        this.results.push(result);
        send();
      });
    await secondsUntil(() => goals.isConnected);
    send();
    return [
      await secondsUntil(() => Boolean(goals.status?.goal)),
      await secondsUntil(() => goals.status?.state === 'driving'),
    ];
  }

  /** Sends no more goals. */
  stop(): void {
    this.goals.forget();
  }

  /** Times the control loop during something, by the stamps of its messages while the robot drives. */
  async time(during: () => Promise<unknown>): Promise<string> {
    const node = this.#node;
    const [scans, plans, commands]: number[][] = [[], [], []];
    const halts: number[] = [];
    const cancels = [
      node.subscribe(LaserScan, 'scan', BEST_EFFORT, ({ header }) => scans.push(toSeconds(header.stamp))),
      node.subscribe(TwistStamped, 'cmd_vel', BEST_EFFORT, ({ header }) =>
        commands.push(toSeconds(header.stamp)),
      ),
      node.subscribe(Path, 'local_plan', BEST_EFFORT, ({ header, poses }) =>
        (poses.length > 0 ? plans : halts).push(toSeconds(header.stamp)),
      ),
    ];
    await during();
    cancels.forEach((cancel) => cancel());
    const isDriving = (from: number, to: number): boolean =>
      (plans.findLast((time) => time <= from) ?? 0) > (halts.findLast((time) => time <= to) ?? 0);
    const periods = (times: number[], period: number): string => {
      const gaps = times.slice(1).flatMap((time, i) => (isDriving(times[i], time) ? time - times[i] : []));
      return `${(quantile(gaps, 0.99) / period).toFixed(2)} of ${gaps.length}`;
    };
    // A scan needs a moment to arrive, so a plan made within 5 ms of its stamp cannot have used it.
    const delays = scans.flatMap((scan) => {
      const plan = plans.find((time) => time > scan + 0.005) ?? NaN;
      const command = commands.find((time) => time >= plan);
      return command && isDriving(scan, command) ? 1000 * (command - scan) : [];
    });
    return (
      `99th percentile in periods: local plan ${periods(plans, 0.1)}, cmd_vel ${periods(commands, 0.05)}; ${halts.length} halts; ` +
      `scan to command ${quantile(delays, 0.5).toFixed(0)} ms (95th percentile ${quantile(delays, 0.95).toFixed(0)})`
    );
  }
}
