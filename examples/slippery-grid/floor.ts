!Grid
name: Loading yard
init: S
slip: 0.1
legend:
  S: Dock
  P: Pick
  D: Drop
  "~": Pit
map: |
  S.....P
  .#.~~..
  .#.....
  ...~~#.
  D......
