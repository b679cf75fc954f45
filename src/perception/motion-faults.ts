import { distance, norm, wrapAngle, type Pose } from '../math/pose.ts';

/** What is wrong with the robot's motion: a name for programs, and the cause and remedy for people. */
export interface MotionFault {
  readonly code:
    'stalled' | 'not_moving' | 'wheel_fault' | 'odometry_fault' | 'gyro_fault' | 'lidar_mounting';
  readonly message: string;
  /** Whether something that holds the body could explain it. Backing off will tell. */
  readonly mayBeHeld?: boolean;
}

/** What is wrong, but lets the robot drive on. */
export type MotionWarning = MotionFault | { readonly code: 'wheel_slip'; readonly message: string };

/** One stretch of motion as each witness tells it. The gyro gives only radians, and NaN if it has not been heard. */
export interface MotionEstimates {
  readonly command: Pose;
  readonly odometry: Pose;
  readonly scans: Pose;
  readonly gyro: number;
  readonly seconds: number;
}

/** The localizer can keep up with a gyro that is off by this many rad/s. */
const MAX_BIAS = 0.22;

export const STALLED: MotionFault = {
  code: 'stalled',
  message:
    'The wheels turn, but the scans show that the robot does not move. Something below the lidar holds it, or the wheels slip. Free it.',
  mayBeHeld: true,
};

export const NOT_MOVING: MotionFault = {
  code: 'not_moving',
  message:
    'The base is told to move, but its wheels stand still. Check motor power and the battery, and that nothing holds the robot.',
  mayBeHeld: true,
};

export const GYRO_FAULT: MotionFault = {
  code: 'gyro_fault',
  message:
    "The gyro does not report the turns that the scans show. Check the IMU's mounting, and calibrate it at rest.",
};

const ODOMETRY_FAULT: MotionFault = {
  code: 'odometry_fault',
  message:
    "The odometry does not report the motion that the scans show. Check the wheel encoders, their signs, and the wheels' size.",
};

export const LIDAR_UPSIDE_DOWN: MotionFault = {
  code: 'lidar_mounting',
  message:
    'The lidar sees every turn the wrong way round: it is upside down, and its transform does not say so. Correct the transform.',
};

export function lidarTurnedBy(angle: number): MotionFault {
  const degrees = Math.round((Math.abs(angle) * 180) / Math.PI);
  const rival = degrees > 150 ? ' If that is right, both motors and their encoders run backwards.' : '';
  return {
    code: 'lidar_mounting',
    message: `The lidar is turned about ${degrees}° to the ${angle > 0 ? 'left' : 'right'} of what its transform says. Correct its mounting, or the transform.${rival}`,
  };
}

/** Names the witness that differs, where the scans contradict the odometry. Undefined if the wheels only slip a little. */
export function explainScans({
  command,
  odometry,
  scans,
  gyro,
  seconds,
}: MotionEstimates): MotionFault | undefined {
  const isNearer = (turn: number, first: number, second: number): boolean =>
    Math.abs(wrapAngle(turn - first)) < Math.abs(wrapAngle(turn - second));
  const travel = norm(odometry.x, odometry.y);
  const missesTurn =
    Math.abs(wrapAngle(scans.yaw - odometry.yaw)) >
    Math.max(0.1, MAX_BIAS * seconds, 0.65 * Math.abs(odometry.yaw));
  const missesTravel = distance(scans, odometry) > Math.max(0.022, 0.65 * travel);
  const isTravelLost =
    missesTravel && distance(scans, odometry) < travel + 0.02 && norm(scans.x, scans.y) < 0.5 * travel;
  // Wheels that spin do what they were told. Travel that nobody asked for is an encoder's.
  if (isTravelLost) return norm(command.x, command.y) < 0.25 * travel ? ODOMETRY_FAULT : STALLED;
  if (missesTurn && isNearer(command.yaw, scans.yaw, odometry.yaw))
    return isNearer(gyro, scans.yaw, odometry.yaw) || missesTravel ? ODOMETRY_FAULT : GYRO_FAULT;
  if (missesTurn && Math.abs(scans.yaw) < 0.35 * Math.abs(odometry.yaw))
    return travel < 0.03 ? STALLED : isNearer(gyro, odometry.yaw, scans.yaw) ? GYRO_FAULT : undefined;
  if (missesTurn && scans.yaw * odometry.yaw < 0) {
    return isNearer(gyro, scans.yaw, odometry.yaw)
      ? wheelFault(
          'The robot turns the wrong way. The left and right motors are swapped, with their encoders.',
        )
      : LIDAR_UPSIDE_DOWN;
  }
  if (missesTravel && distance(command, scans) < distance(command, odometry)) return ODOMETRY_FAULT;
  const skew = wrapAngle(Math.atan2(odometry.y, odometry.x) - Math.atan2(scans.y, scans.x));
  if (
    distance(scans, odometry) > 0.022 &&
    Math.abs(skew) > 0.5 &&
    Math.abs(odometry.yaw) < 0.3 &&
    travel > 0.025
  )
    return lidarTurnedBy(skew);
  return missesTravel && Math.abs(skew) <= 0.5 && travel > 0.025 ? ODOMETRY_FAULT : undefined;
}

/** Names the wheel that does not do as it is told. Speeds are left, then right, in m/s. */
export function explainWheels(
  told: readonly number[],
  measured: readonly number[],
  isWrong: readonly boolean[],
): MotionFault {
  const stands = measured.map(
    (speed) => Math.abs(speed) < 0.25 * Math.max(Math.abs(told[0]), Math.abs(told[1])),
  );
  if (stands[0] && stands[1]) return NOT_MOVING;
  const error = (left: number, right: number): number => norm(measured[0] - left, measured[1] - right);
  // Each way of going wrong predicts both speeds. The nearest is named.
  const explanations: [number, MotionFault][] = [
    ...['left', 'right'].flatMap((side, i): [number, MotionFault][] => {
      const withSpeed = (speed: number): number => (i ? error(told[0], speed) : error(speed, told[1]));
      const stalled = wheelFault(
        `The ${side} wheel does not turn as it is told. Check its motor and cable, and that nothing is caught in it.`,
      );
      return [
        [withSpeed(0), { ...stalled, mayBeHeld: true }],
        [
          withSpeed(-told[i]),
          wheelFault(`The ${side} wheel turns the wrong way. Check its motor's wiring and direction.`),
        ],
      ];
    }),
    [
      error(told[1], told[0]),
      wheelFault('The robot turns the wrong way. The left and right motors are swapped.'),
    ],
    [
      error(-told[0], -told[1]),
      wheelFault("Both wheels turn the wrong way. Check the motors' wiring and direction."),
    ],
  ];
  const [least, fault] = explanations.reduce((a, b) => (b[0] < a[0] ? b : a));
  if (least < 0.6 * error(told[0], told[1])) return fault;
  const which =
    isWrong[0] && isWrong[1] ? 'The wheels do' : `The ${isWrong[0] ? 'left' : 'right'} wheel does`;
  return {
    ...wheelFault(
      `${which} not turn at the speed asked for. Check the motors, and that nothing holds the robot.`,
    ),
    mayBeHeld: true,
  };
}

export function wheelFault(message: string): MotionFault {
  return { code: 'wheel_fault', message };
}
