version: 1
regions:
  Küche: [0.3, 0]
poses:
  dock: [0.1, -0.2, 1.57]
