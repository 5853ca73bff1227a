!Grid
occupancy: map.yaml
cell: 0.25
radius: 0.22
diagonal: true
