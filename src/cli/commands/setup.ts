import { repairInstallation } from '../../ros/rclnodejs/repair.ts';
import { OK, say } from '../support/output.ts';

export function run(): number {
  repairInstallation(say);
  say(`Trundle is ready for ROS 2 ${process.env.ROS_DISTRO}.`);
  return OK;
}
