import type { Velocity } from '../../math/pose.ts';
import { fromTwist, toSeconds, toTwist } from '../../messages/convert.ts';
import { Twist, TwistStamped, type Header } from '../../messages/standard.ts';
import { NEWEST, type Cancel, type Endpoint, type RosNode } from '../../ros/node.ts';
import { choice } from '../../ros/parameters.ts';

export const COMMAND_TYPE_PARAMETERS = {
  cmd_vel_type: choice(
    ['auto', 'twist', 'stamped'],
    'The message type on cmd_vel: "twist" for Twist, or "stamped" for TwistStamped. With "auto", it ' +
      'matches what the base subscribes to. Set it if that picks the wrong type.',
  ),
};

/** Seconds between looks at the other end's type. */
const RECHECK = 0.25;

/** Tools that listen to whatever is there, and so say nothing about the base. */
export function isOnlooker({ node }: Endpoint): boolean {
  return /_ros2cli|rosbag|rviz|rqt|foxglove|plotjuggler/.test(node);
}

/** Whether to use TwistStamped: what the other ends use, and `present` if they do not settle it. */
function prefersStamped(others: readonly Endpoint[], present: boolean): boolean {
  const types = others.filter((other) => !isOnlooker(other)).map(({ type }) => type);
  const stamped = types.includes(TwistStamped.name);
  return stamped === types.includes(Twist.name) ? present : stamped;
}

/** Publishes on cmd_vel in whichever type the base takes. */
export function commandPublisher(
  node: RosNode,
  parameters: { readonly cmd_vel_type: 'auto' | 'twist' | 'stamped' },
): (velocity: Velocity, header: Header) => void {
  let stamped = node.distro !== 'humble';
  let output: { publish(message: TwistStamped & Twist): void; close(): void } | undefined;
  const adapt = (): void => {
    const { cmd_vel_type: type } = parameters;
    const wanted =
      type === 'auto' ? prefersStamped(node.subscribersOf('cmd_vel'), stamped) : type === 'stamped';
    if (output && wanted === stamped) return;
    // A process can have only one type on a topic.
    output?.close();
    stamped = wanted;
    output = stamped
      ? node.publisher(TwistStamped, 'cmd_vel', NEWEST)
      : node.publisher(Twist, 'cmd_vel', NEWEST);
  };
  adapt();
  node.everyWall(RECHECK, adapt);
  return (velocity, header) => {
    const twist = toTwist(velocity);
    output?.publish({ header, twist, ...twist });
  };
}

/** Subscribes to velocity commands in whichever type their publishers use. An unstamped one has stamp 0. */
export function subscribeToCommands(
  node: RosNode,
  topic: string,
  stampedAtFirst: boolean,
  callback: (velocity: Velocity, stamp: number) => void,
): void {
  const qos = { ...NEWEST, reliable: false };
  let stamped = stampedAtFirst;
  let cancel: Cancel | undefined;
  const adapt = (): void => {
    const wanted = prefersStamped(node.publishersOf(topic), stamped);
    if (cancel && wanted === stamped) return;
    cancel?.();
    stamped = wanted;
    cancel = stamped
      ? node.subscribe(TwistStamped, topic, qos, ({ header, twist }) =>
          callback(fromTwist(twist), toSeconds(header.stamp)),
        )
      : node.subscribe(Twist, topic, qos, (twist) => callback(fromTwist(twist), 0));
  };
  adapt();
  node.everyWall(RECHECK, adapt);
}
