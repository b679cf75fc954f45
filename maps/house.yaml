image: house.pgm
mode: trinary
resolution: 0.05
origin:
  - -6.3
  - -4.8
  - 0
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
