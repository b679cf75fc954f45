// Worlds and a robot for Gazebo, so that a test needs no model from elsewhere.

const pose = (x, y, z, roll = 0, yaw = 0) => `<pose>${x} ${y} ${z} ${roll} 0 ${yaw}</pose>`;
const cuboid = (...size) => `<geometry><box><size>${size.join(' ')}</size></box></geometry>`;
const cylinder = (radius, length) =>
  `<geometry><cylinder><radius>${radius}</radius><length>${length}</length></cylinder></geometry>`;
const friction = (mu) => `<surface><friction><ode><mu>${mu}</mu><mu2>${mu}</mu2></ode></friction></surface>`;
const inertia = (mass, moment, at = '') =>
  `<inertial>${at}<mass>${mass}</mass><inertia>${['ixx', 'iyy', 'izz'].map((axis) => `<${axis}>${moment}</${axis}>`).join('')}</inertia></inertial>`;
const plugin = (file, name, inner = '') =>
  `<plugin filename="gz-sim-${file}-system" name="gz::sim::systems::${name}">${inner}</plugin>`;
const sdf = (inner) => `<?xml version="1.0"?><sdf version="1.8">${inner}</sdf>`;

/** One of the simulator's shapes, fixed to the floor. */
function solid(shape, name) {
  const { x, y, yaw, height = 0.5 } = shape;
  const geometry =
    shape.kind === 'disc' ? cylinder(shape.radius, height) : cuboid(shape.length, shape.width, height);
  return `<model name="${name}"><static>true</static>${pose(x, y, height / 2, 0, yaw)}
    <link name="link"><collision name="solid">${geometry}</collision><visual name="look">${geometry}</visual></link></model>`;
}

export const shapeSdf = (shape, name) => sdf(solid(shape, name));

/** A floor with shapes on it. The physics takes the same steps as in TurtleBot3's worlds. */
export function worldSdf(shapes) {
  return sdf(`<world name="default">
    <physics type="ode"><max_step_size>0.001</max_step_size><real_time_factor>1</real_time_factor></physics>
    ${plugin('physics', 'Physics')}${plugin('user-commands', 'UserCommands')}${plugin('scene-broadcaster', 'SceneBroadcaster')}
    ${plugin('sensors', 'Sensors', '<render_engine>ogre2</render_engine>')}${plugin('imu', 'Imu')}
    <model name="floor"><static>true</static><link name="link"><collision name="floor">
      <geometry><plane><normal>0 0 1</normal><size>100 100</size></plane></geometry></collision></link></model>
    ${shapes.map((shape, i) => solid(shape, `shape${i}`)).join('')}</world>`);
}

/** Where a Burger's sensors are, from the floor between its wheels. */
const SENSORS = { base_scan: [-0.032, 0, 0.182], imu_link: [-0.032, 0, 0.078] };

/** A box on two wheels and a skid, with a Burger's measures, topics and rates. */
export function burgerSdf() {
  const wheel = (side, y) => `
    <link name="${side}">${pose(0, y, 0.033, -Math.PI / 2)}${inertia(0.1, 1e-4)}
      <collision name="tyre">${cylinder(0.033, 0.018)}${friction(10)}</collision></link>
    <joint name="${side}_joint" type="revolute"><parent>base</parent><child>${side}</child><axis><xyz>0 0 1</xyz></axis></joint>`;
  return sdf(`<model name="burger">
    <link name="base">${inertia(0.9, 0.005, pose(-0.03, 0, 0.04))}
      <collision name="body">${pose(-0.032, 0, 0.08)}${cuboid(0.14, 0.14, 0.14)}</collision>
      <collision name="skid">${pose(-0.09, 0, 0.005)}<geometry><sphere><radius>0.005</radius></sphere></geometry>${friction(0)}</collision>
      <sensor name="imu" type="imu">${pose(...SENSORS.imu_link)}<always_on>true</always_on>
        <update_rate>200</update_rate><topic>imu</topic><gz_frame_id>imu_link</gz_frame_id></sensor>
      <sensor name="lidar" type="gpu_lidar">${pose(...SENSORS.base_scan)}<always_on>true</always_on>
        <update_rate>5</update_rate><topic>scan</topic><gz_frame_id>base_scan</gz_frame_id>
        <lidar><scan><horizontal><samples>360</samples><min_angle>0</min_angle><max_angle>6.28</max_angle></horizontal></scan>
          <range><min>0.12</min><max>3.5</max></range><noise><type>gaussian</type><stddev>0.01</stddev></noise></lidar></sensor>
    </link>
    ${wheel('left', 0.08)}${wheel('right', -0.08)}
    ${plugin(
      'diff-drive',
      'DiffDrive',
      `<left_joint>left_joint</left_joint><right_joint>right_joint</right_joint><wheel_separation>0.16</wheel_separation>
      <wheel_radius>0.033</wheel_radius><max_linear_acceleration>1</max_linear_acceleration><topic>cmd_vel</topic>
      <odom_topic>odom</odom_topic><tf_topic>/tf</tf_topic><frame_id>odom</frame_id><child_frame_id>base_footprint</child_frame_id>`,
    )}</model>`);
}

export function burgerUrdf() {
  const joints = Object.entries(SENSORS).map(
    ([link, at]) =>
      `<link name="${link}"/><joint name="${link}_joint" type="fixed"><parent link="base_footprint"/><child link="${link}"/><origin xyz="${at.join(' ')}"/></joint>`,
  );
  return `<robot name="burger"><link name="base_footprint"/>${joints.join('')}</robot>`;
}
