import { HORIZON } from '../../control/limits.ts';
import { CONTROLLER_NAMES } from '../../control/controllers/controllers.ts';
import { choice, real, whole } from '../../ros/parameters.ts';
import { KEEPOUT_PARAMETERS, MASK_TOPIC_PARAMETERS } from './masks.ts';

export const LOCAL_PLANNER_PARAMETERS = {
  ...MASK_TOPIC_PARAMETERS,
  ...KEEPOUT_PARAMETERS,
  speed_mask_unit: choice(
    ['percent', 'm/s'],
    'Whether a speed mask gives its limits in percent of top speed, or in m/s. With "m/s", also set ' +
      'speed_mask_base and speed_mask_multiplier.',
  ),
  speed_mask_base: real(
    100,
    -1000,
    1000,
    "The offset in the speed mask's formula, in speed_mask_unit. The limit is this offset plus the " +
      "cell's value times speed_mask_multiplier. Change it for a mask with another scale.",
  ),
  speed_mask_multiplier: real(
    -1,
    -100,
    100,
    "What each unit of a speed mask's cell adds to the limit, in speed_mask_unit. A cell that is 0 " +
      'or unknown sets no limit. Change it together with speed_mask_base.',
  ),
  walking_speed: real(
    1,
    0,
    3,
    'How fast a person may come round a blind corner, in m/s. The higher it is, the more the robot ' +
      'slows at such corners. Set it to 0 only where no person can be.',
  ),
  local_planner: choice<string>(
    CONTROLLER_NAMES,
    'The controller that follows the path and avoids obstacles: the dynamic window approach ("dwa"), ' +
      'VFH+ ("vfh") or an elastic band ("band"). Change it to compare them or to use a plugin.',
  ),
  sim_time: real(
    HORIZON,
    0.5,
    5,
    "How far ahead the controller predicts the robot's motion, in s. At speed, the prediction is cut to " +
      'about 0.8 m. Raise it to steer round obstacles earlier.',
  ),
  xy_goal_tolerance: real(
    0.05,
    0.02,
    2,
    'How near the goal the robot must stop, in m. The robot aims for 0.01 m anyway. Raise the tolerance if ' +
      'goals end as "unconfirmed" in open spaces.',
  ),
  yaw_goal_tolerance: real(
    0.1,
    0.04,
    7,
    "How far the final heading may differ from the goal's, in rad. Raise it if the heading matters " +
      'little to you.',
  ),
  vx_samples: whole(
    7,
    2,
    50,
    'The number of forward speeds that DWA tries in each cycle. Raise it for finer control, or lower it ' +
      'to save CPU.',
  ),
  vtheta_samples: whole(
    21,
    3,
    101,
    'The number of turn rates that DWA tries in each cycle. Raise it for finer steering in clutter, or ' +
      'lower it to save CPU.',
  ),
};
