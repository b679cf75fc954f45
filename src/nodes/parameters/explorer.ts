import { COVER_METHODS } from '../../exploration/cover-methods.ts';
import { choice, fixed, flag, real, text } from '../../ros/parameters.ts';

export const EXPLORER_PARAMETERS = {
  autostart: fixed(
    flag(
      false,
      'Whether exploring begins at once, without a call to the service explorer/explore. The flag ' +
        '--explore turns it on for you.',
    ),
  ),
  recheck: flag(
    true,
    'Whether the robot passes the outer walls once more after exploring, to find doors that were shut. ' +
      'Turn it off to finish sooner.',
  ),
  cover: flag(
    true,
    'Whether the robot ends by revisiting the places where its map is least certain. Turn it off to ' +
      'finish sooner.',
  ),
  cover_method: choice(
    COVER_METHODS,
    'The algorithm that plans the route of revisits. Change it only to compare algorithms. The choice ' +
      '"open" ignores uncertainty_limit.',
  ),
  cover_range: real(
    3,
    0.5,
    30,
    'How far the robot is assumed to see from each stop on the route of revisits, in m. Raise it for a ' +
      'lidar with a longer range, so that fewer stops are needed.',
  ),
  uncertainty_limit: real(
    0,
    0,
    1e6,
    'The most pose uncertainty allowed on the route of revisits, as the D-optimality of the covariance. ' +
      'At 0, it is derived from the pose graph. A lower limit makes the robot close more loops.',
  ),
  map_prefix: text(
    '',
    'Where the map is saved when exploring ends, as a path without ".yaml". Set it to name the map ' +
      'yourself. Otherwise "trundle up" names it after the time.',
  ),
};
