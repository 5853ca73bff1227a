!Grid
occupancy: lab.yaml
cell: 0.2
radius: 0.15
