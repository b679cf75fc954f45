image: graded.png
mode: scale
resolution: 0.1
origin:
  - -1
  - 2
  - 0.25
negate: 0
occupied_thresh: 0.999
free_thresh: 0.001
