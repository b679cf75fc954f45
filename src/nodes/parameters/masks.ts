import { fixed, flag } from '../../ros/parameters.ts';
import { topic } from './robot.ts';

// The defaults are Nav2's own topics, so its mask servers work too.

export const MASK_TOPIC_PARAMETERS = {
  keepout_mask_topic: fixed(
    topic(
      'keepout_filter_mask',
      'The topic of the keep-out mask. Change it if your own mask server uses another name.',
    ),
  ),
  speed_mask_topic: fixed(
    topic(
      'speed_filter_mask',
      'The topic of the speed mask. Change it if your own mask server uses another name.',
    ),
  ),
};

export const KEEPOUT_PARAMETERS = {
  keepout_mask_topic: MASK_TOPIC_PARAMETERS.keepout_mask_topic,
  wait_for_keepout_mask: fixed(
    flag(
      false,
      'Whether the robot stays still until a keep-out mask has arrived. Turn it on if your own mask server ' +
        'publishes it. A keep-out filter in a Nav2 parameter file turns it on for you.',
    ),
  ),
};
