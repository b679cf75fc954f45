/** Every layer, in the legend's order: its title, its colour, and whether it starts switched on. */
export const LAYERS = {
  map: { title: 'Map', colour: '#2b303b', on: true },
  changes: { title: 'Map changes', colour: '#9c36b5', on: true },
  terrain: { title: 'Uncertain ground', colour: '#f08c1a', on: true },
  globalCostmap: { title: 'Global costmap', colour: '#8fa8d8', on: true },
  localCostmap: { title: 'Local costmap', colour: '#e0a458', on: false },
  scan: { title: 'Scan', colour: '#e03e36', on: true },
  particles: { title: 'Particles', colour: '#b58ad6', on: true },
  hypotheses: { title: 'Possible poses', colour: '#c2410c', on: true },
  uncertainty: { title: 'Uncertainty (3σ)', colour: '#7b3fb0', on: true },
  robot: { title: 'Footprint', colour: '#14315c', on: true },
  plan: { title: 'Global path', colour: '#1f6feb', on: true },
  candidates: { title: 'DWA candidates', colour: '#63c5a5', on: true },
  choice: { title: 'DWA choice', colour: '#087f5b', on: true },
  trail: { title: 'Trail', colour: '#8b95a5', on: true },
  graph: { title: 'Pose graph', colour: '#0c8599', on: true },
  frontiers: { title: 'Frontiers', colour: '#00a6b8', on: true },
  route: { title: 'Revisit route', colour: '#8e44ad', on: true },
  truth: { title: 'True pose', colour: '#d6336c', on: true },
  obstacles: { title: 'Unmapped things', colour: '#e8790c', on: true },
};

export type LayerName = keyof typeof LAYERS;
