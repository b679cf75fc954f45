# TurtleBot3 Burger. Sizes and wheel limits are from ROBOTIS's description and firmware.
# To describe another robot, copy this file and pass its path to --robot.
/**:
  ros__parameters:
    robot_radius: 0.105 # m
    footprint: '' # or, for a body that is not round, its corners: see jackal.yaml
    wheel_separation: 0.16 # m
    max_wheel_speed: 0.21 # m/s; the servos ignore faster goals
    max_vel_x: 0.22 # m/s
    max_vel_theta: 2.2 # rad/s
    acc_lim_x: 1.0 # m/s²
    acc_lim_theta: 3.2 # rad/s²
    command_lag: 0.1 # s
    scan_timing: turtlebot3

simulator:
  ros__parameters:
    lidar_x: -0.032
    lidar_z: 0.172
    rear_corner_x: -0.102
    rear_corner_y: 0.07
    servo_limit: 0.21
    firmware_max_v: 0.2108
    firmware_max_w: 2.635
