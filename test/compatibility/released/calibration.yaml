# Wheel sizes, as multiples of what the base assumes. From "trundle calibrate".
/**/ekf:
  ros__parameters:
    calibration.version: 1
    calibration.left_wheel: 1.02836
    calibration.right_wheel: 1.01837
    calibration.wheelbase: 0.98907
    wheel_separation: 0.16
