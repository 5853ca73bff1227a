# One step is ten seconds. Every aisle can be driven both ways.
!Ts
name: warehouse floor
directed: false
init: [charger]
graph:
  nodes:
    charger: {prop: Charger, position: [0, 0]}
    west: {position: [2, 0]}
    crossing: {prop: Forklifts, position: [4, 0]}
    east: {position: [6, 0]}
    shelf_1: {prop: [Shelf, Bolts], position: [2, 2]}
    shelf_2: {prop: [Shelf, Motors], position: [4, 2]}
    shelf_3: {prop: [Shelf, Cables], position: [6, 2]}
    bench_1: {prop: Packing, position: [8, 2]}
    bench_2: {prop: Packing, position: [8, 0]}
    dock: {prop: Dock, position: [6, -2]}
    back_lane: {position: [2, -2]}
  edges:
    - [charger, west, {duration: 1}]
    - [west, crossing, {duration: 1}]
    - [crossing, east, {duration: 1}]
    - [west, shelf_1, {duration: 2}]
    - [crossing, shelf_2, {duration: 1}]
    - [east, shelf_3, {duration: 2}]
    - [shelf_1, shelf_2, {duration: 2}]
    - [shelf_2, shelf_3, {duration: 2}]
    - [shelf_3, bench_1, {duration: 1}]
    - [east, bench_2, {duration: 1}]
    - [east, dock, {duration: 2}]
    - [dock, back_lane, {duration: 3}]
    - [back_lane, charger, {duration: 2}]
