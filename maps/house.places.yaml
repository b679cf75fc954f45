# Named goals for house.yaml, as in: trundle goal kitchen
version: 1
regions: # any point in the room, as [X, Y]
  kitchen: [1.9, 2]
  living room: [-2.5, 3]
poses: # as [X, Y, YAW]
  dock: [-2, -0.5, 0]
