# The tracker's gains, from "trundle tune".
/**/tracker:
  ros__parameters:
    along.kp: 4.92
    along.ki: 9.79
    along.kd: 0
    heading.kp: 4.28
    heading.ki: 8.32
    heading.kd: 0
