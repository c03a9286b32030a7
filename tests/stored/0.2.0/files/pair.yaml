domain: {box: [-3, -2, 3, 2]}
walkers: [{start: [-1, 0.1], goal: [1, 0.1]}, {start: [1, -0.1], goal: [-1, -0.1]}]
