# TurtleBot3 Waffle. Sizes and wheel limits are from ROBOTIS's description and firmware.
# To describe another robot, copy this file and pass its path to --robot.
/**:
  ros__parameters:
    robot_radius: 0.22 # m
    # The body with its wheels, in m. With another robot_radius and this same footprint, the body is round.
    footprint: '[[0.069, 0.153], [-0.033, 0.153], [-0.197, 0.133], [-0.197, -0.133], [-0.033, -0.153], [0.069, -0.153]]'
    wheel_separation: 0.287 # m
    max_wheel_speed: 0.26 # m/s; the firmware's limit, rounded down
    max_vel_x: 0.26 # m/s
    max_vel_theta: 1.7 # rad/s
    acc_lim_x: 1.0 # m/s²
    acc_lim_theta: 3.2 # rad/s²
    command_lag: 0.1 # s
    scan_timing: turtlebot3

simulator:
  ros__parameters:
    lidar_x: -0.064
    lidar_z: 0.122
    rear_corner_x: -0.197
    rear_corner_y: 0.133
    servo_limit: 0.2661
    firmware_max_v: 0.2661
    firmware_max_w: 1.854
