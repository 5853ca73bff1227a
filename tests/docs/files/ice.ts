!Grid
slip: 0.2
init: S
map: |
  S..G
