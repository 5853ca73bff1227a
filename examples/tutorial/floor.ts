!Grid
init: D
legend:
  D: Dock
  S: Shelf
  A: BenchA
  B: BenchB
  G: Gate
  "~": Spill
map: |
  D...#.....A
  ....#......
  .S..G......
  ....#..~~~~
  ....#..~~..
  ..........B
