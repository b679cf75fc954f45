// The baseline: an rclnodejs node that only subscribes to a TurtleBot3's topics, in the ordinary way.
import { createRequire } from 'node:module';

const rclnodejs = createRequire(import.meta.url)(process.argv[2]);
await rclnodejs.init();
const node = new rclnodejs.Node('bare');
const sensor = { qos: rclnodejs.QoS.profileSensorData };
let scans = 0;
node.createSubscription(
  'sensor_msgs/msg/LaserScan',
  'scan',
  sensor,
  () => ++scans === 1 && console.log('scan'),
);
node.createSubscription('nav_msgs/msg/Odometry', 'odom', () => undefined);
node.createSubscription('sensor_msgs/msg/Imu', 'imu', () => undefined);
node.createSubscription('tf2_msgs/msg/TFMessage', '/tf', () => undefined);
node.spin();
