!Grid
name: Loading yard
init: S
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
