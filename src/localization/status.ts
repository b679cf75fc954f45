import type { Amcl } from './amcl.ts';

/** Why the robot cannot drive by its pose: a name for programs, and a sentence with the remedy for people. */
export interface LocalizationFault {
  readonly code: 'not_localized' | 'localizing' | 'lost' | 'ambiguous';
  readonly message: string;
}

const GIVE_POSE = 'give the pose with "Pose" in the console, "2D Pose Estimate" in RViz, or --start X,Y,YAW';

export function faultOf(amcl: Amcl): LocalizationFault | undefined {
  const lost = amcl.isLost ? 'The robot is lost: its scans no longer fit the map. ' : '';
  const code = amcl.isLost ? 'lost' : 'localizing';
  switch (amcl.state) {
    case 'unset':
      return { code: 'not_localized', message: `Waiting for the robot's pose: ${GIVE_POSE}.` };
    case 'searching':
      return { code, message: `${lost}Searching the whole map.` };
    case 'settling':
      return { code, message: `${lost}Matching scans to the map.` };
    case 'nowhere':
      return {
        code: 'lost',
        message: `The robot is lost: its scans fit nowhere on the map. Check that it is the right map, let people step back, or ${GIVE_POSE}.`,
      };
    case 'ambiguous': {
      const { length } = amcl.hypotheses;
      const cause =
        length > 1 ? 'several places on the map look like this one' : 'too little of the map is in sight';
      return {
        code: 'ambiguous',
        message: `The pose is ambiguous: ${cause}. With a goal, the robot looks around first; or ${GIVE_POSE}.`,
      };
    }
    case 'localized':
      return undefined;
  }
}
