# Four sites around a base. The robot may stay anywhere.
# The layout and travel times are those of the case study in
# Vasile, Aksaray and Belta, "Time Window Temporal Logic".
!Ts
name: five sites
directed: false
init: [Base]
graph:
  nodes:
    Base: {position: [2, 1]}
    A: {prop: A, position: [0, 3]}
    B: {prop: B, position: [0, 0]}
    C: {prop: C, position: [4, 0]}
    D: {prop: D, position: [4, 3]}
  edges:
    # Spokes.
    - [Base, A, {duration: 2}]
    - [Base, B, {duration: 1}]
    - [Base, C, {duration: 1}]
    - [Base, D, {duration: 2}]
    # Direct routes.
    - [A, B, {duration: 3}]
    - [A, C, {duration: 2}]
    - [A, D, {duration: 3}]
    - [B, C, {duration: 3}]
    - [C, D, {duration: 3}]
    # Staying.
    - [Base, Base]
    - [A, A]
    - [B, B]
    - [C, C]
    - [D, D]
