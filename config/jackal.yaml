# A 0.42 × 0.33 m robot that drives at 2 m/s, as in the BARN benchmark. It has been used only in the simulator.
/**:
  ros__parameters:
    footprint: '[[0.21, 0.165], [-0.21, 0.165], [-0.21, -0.165], [0.21, -0.165]]' # m
    wheel_separation: 0.3 # m
    max_wheel_speed: 2.0 # m/s
    max_vel_x: 2.0 # m/s
    max_vel_theta: 2.0 # rad/s
    acc_lim_x: 2.0 # m/s²
    acc_lim_theta: 6.0 # rad/s²
    command_lag: 0.1 # s
    scan_timing: turtlebot3
simulator:
  ros__parameters:
    lidar: LDS-03
    lidar_x: 0.0
    lidar_z: 0.3
    servo_limit: 2.01
    firmware_max_v: 2.0
    firmware_max_w: 4.0
