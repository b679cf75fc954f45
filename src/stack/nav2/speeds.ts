import type { ParameterEntry } from '../../formats/parameter-entries.ts';
import type { Plugins } from './plugins.ts';
import type { Translation } from './translation.ts';

/** Each of Trundle's limits, with what lowers it in DWB, MPPI, pure pursuit, the graceful controller and the rotation shim. */
const LIMITS = {
  max_vel_x: {
    controller: [
      'max_vel_x',
      'max_speed_xy',
      'vx_max',
      'desired_linear_vel',
      'max_linear_vel',
      'v_linear_max',
    ],
    smoother: ['max_velocity'],
  },
  max_vel_theta: {
    controller: [
      'max_vel_theta',
      'wz_max',
      'max_angular_vel',
      'min_angular_vel',
      'rotate_to_heading_angular_vel',
      'v_angular_max',
    ],
    smoother: ['max_velocity', 'min_velocity'],
  },
  acc_lim_x: {
    controller: [
      'acc_lim_x',
      'decel_lim_x',
      'ax_max',
      'ax_min',
      'max_linear_accel',
      'max_linear_decel',
      'deceleration_max',
    ],
    smoother: ['max_accel', 'max_decel'],
  },
  acc_lim_theta: {
    controller: ['acc_lim_theta', 'decel_lim_theta', 'az_max', 'max_angular_accel', 'max_angular_decel'],
    smoother: ['max_accel', 'max_decel'],
  },
};
export const LIMIT_NAMES = Object.keys(LIMITS);

/** Limits of single manoeuvres, for which Trundle has only its general ones. */
const BEHAVIOR_LIMITS = {
  max_rotational_vel: 'max_vel_theta',
  rotational_acc_lim: 'acc_lim_theta',
  acceleration_limit: 'acc_lim_x',
  deceleration_limit: 'acc_lim_x',
};

/** Trundle has one controller, so the lowest limit of any controller in use holds. None can raise the preset's. */
export function translateSpeeds(translation: Translation, { controllers }: Plugins): void {
  const smoothers = translation.nodes('velocity_smoother');
  for (const [name, sources] of Object.entries(LIMITS)) {
    // The smoother's lists are x, y and yaw, or since Kilted all six axes. Either way, yaw comes last.
    const axis = name.endsWith('_x') ? 0 : -1;
    const given = [
      ...controllers
        .flatMap((block) => block.find(...sources.controller))
        .map((entry) => ({ entry, value: translation.number(entry) })),
      ...smoothers
        .flatMap((block) => block.find(...sources.smoother))
        .map((entry) => ({ entry, value: translation.number(entry, axis) })),
    ];
    const isOff = ({ entry, value }: (typeof given)[number]): boolean =>
      value < 0 && entry.name.endsWith('max_speed_xy');
    translation.mark(
      given.filter(isOff).map(({ entry }) => entry),
      'unused',
      'A negative value sets no limit.',
    );
    applyLowest(
      translation,
      name,
      given.filter((limit) => !isOff(limit)),
    );
  }

  for (const entry of smoothers.flatMap((block) => block.find('min_velocity')))
    checkCovered(translation, entry, 0, 'max_vel_x', 'Trundle has no separate limit for backing up');
  for (const server of translation.nodes('behaviors')) {
    for (const [source, name] of Object.entries(BEHAVIOR_LIMITS)) {
      for (const entry of [server, ...server.blocks].flatMap((block) => block.find(source)))
        checkCovered(
          translation,
          entry,
          undefined,
          name,
          'Trundle has no separate limits for single manoeuvres',
        );
    }
  }
}

function applyLowest(
  translation: Translation,
  name: string,
  given: readonly { entry: ParameterEntry; value: number }[],
): void {
  if (given.length === 0) return;
  const ceiling = Number(translation.current(name));
  const lowest = Math.min(...given.map(({ value }) => Math.abs(value)));
  const deciding = given.filter(({ value }) => Math.abs(value) === lowest).map(({ entry }) => entry);
  translation.setNumber(name, Math.min(lowest, ceiling), deciding);
  if (lowest > ceiling) {
    const remedy = `If your robot can do more, choose another --robot, or set ${name} under "/**".`;
    translation.mark(
      deciding.slice(0, 1),
      'warning',
      `The robot's own ${name} of ${ceiling} is lower, and is used. ${remedy}`,
    );
  }
  const others = given.map(({ entry }) => entry).filter((entry) => !deciding.includes(entry));
  translation.mark(others, 'applied', `A lower ${name} holds.`);
}

function checkCovered(
  translation: Translation,
  entry: ParameterEntry,
  index: number | undefined,
  name: string,
  lack: string,
): void {
  const general = Number(translation.current(name));
  const value: unknown = Array.isArray(entry.value) ? entry.value.at(index ?? 0) : entry.value;
  if (Math.abs(Number(value)) >= general)
    translation.mark([entry], 'applied', `It holds, since ${name} is no higher.`);
  else
    translation.mark(
      [entry],
      'warning',
      `${lack}, so only its ${name} of ${general} holds. Lower that if you need to.`,
    );
}
