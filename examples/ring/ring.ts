# A one-way ring on which the robot can stay only at the gate.
# It is the verification example of Vasile, Aksaray and Belta, "Time Window Temporal Logic".
name ring
init {'gate': 1}
;
gate {'prop': {'A'}, 'position': (0, 2)}
north {'prop': {'B'}, 'position': (2, 3.5)}
east {'prop': {'B'}, 'position': (4, 2)}
south {'prop': set(), 'position': (3.2, 0)}
approach {'prop': {'A'}, 'position': (0.8, 0)}
;
gate gate {'duration': 1}
gate north {'duration': 1}
north east {'duration': 1}
east south {'duration': 1}
south approach {'duration': 1}
approach gate {'duration': 1}
