import { TRACKING_METHODS } from '../../localization/tracking/pose-tracker.ts';
import { choice, fixed, flag, text, whole } from '../../ros/parameters.ts';

export const AMCL_PARAMETERS = {
  localizer: fixed(
    choice(
      TRACKING_METHODS,
      'How the pose is tracked: "amcl" uses a particle filter, and "lines" a Kalman filter on straight ' +
        'walls. Try "lines" only where the map has many such walls.',
    ),
  ),
  global_localization: flag(
    true,
    'Whether the robot searches the whole map for its pose when it is given none. Turn it off to make ' +
      'the robot wait for a pose from you. It then ignores the pose in pose_file too.',
  ),
  update_map: flag(
    true,
    'Whether the robot learns lasting changes, such as moved furniture, and navigates with them. Turn ' +
      'it off if you have painted obstacles onto the map. That also discards what was learned.',
  ),
  pose_file: fixed(
    text(
      '',
      'The file in which the last pose is saved, to be tried first at the next start. Except in ' +
        'simulation, "trundle up" chooses one for you. Set it to use another file.',
    ),
  ),
  min_particles: whole(
    300,
    10,
    20_000,
    'The smallest number of particles, used when the pose is well known. Raise it if tracking is ' +
      'unsteady, at the cost of more CPU.',
  ),
  max_particles: whole(
    2000,
    10,
    20_000,
    'The largest number of particles, used when the pose is uncertain. Lower it to save CPU. It counts ' +
      'as at least min_particles.',
  ),
  max_beams: whole(
    60,
    10,
    1000,
    'The largest number of beams from each scan that are used to weigh a particle. Lower it to save ' +
      'CPU, or raise it where the lidar sees few features.',
  ),
};
