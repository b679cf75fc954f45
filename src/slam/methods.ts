import { EkfSlam } from './ekf-slam.ts';
import { FastSlam } from './fast-slam.ts';
import { GraphSlam } from './graph-slam.ts';
import type { Mapper, MapperOptions } from './mapper.ts';
import type { SlamMethod } from './method-names.ts';

export const MAPPERS: Record<SlamMethod, new (options: MapperOptions) => Mapper> = {
  graph: GraphSlam,
  fastslam: FastSlam,
  ekf: EkfSlam,
};
