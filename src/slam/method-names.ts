/** Apart from the methods themselves, so that listing them loads none. */
export const SLAM_METHODS = ['graph', 'fastslam', 'ekf'] as const;
export type SlamMethod = (typeof SLAM_METHODS)[number];
