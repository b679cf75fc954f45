import { parsePose } from '../formats/numbers.ts';
import type { Pose } from '../math/pose.ts';
import { TOPICS } from '../messages/channels.ts';
import { DiagnosticStatus } from '../messages/standard.ts';
import { LATCHED, type Cancel, type RosNode } from '../ros/node.ts';

/** Gives a function that publishes the map's named places. */
export function placesPublisher(node: RosNode): (places: ReadonlyMap<string, Pose>) => void {
  const publisher = node.publisher(DiagnosticStatus, TOPICS.places, LATCHED);
  return (places) => {
    const values = [...places].map(([key, { x, y, yaw }]) => ({ key, value: `${x},${y},${yaw}` }));
    publisher.publish({ level: 0, name: node.name, message: '', hardware_id: '', values });
  };
}

export function subscribeToPlaces(node: RosNode, callback: (places: Map<string, Pose>) => void): Cancel {
  return node.subscribe(DiagnosticStatus, TOPICS.places, LATCHED, ({ values }) =>
    callback(new Map(values.map(({ key, value }) => [key, parsePose(value)]))),
  );
}
