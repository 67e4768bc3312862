# Nothing here names a robot, so the fleet's size, topology and disruptors can all be overridden.
version: 1
seed: 1
rounds: 60
period: 0.1
algorithm: {name: oddic}
robots: 20
topology: {type: random, in_degree: 9}
initial: {type: normal, mean: 8, std: 3.5}
disruptors: 3   # the first three of the paper's Table 3, on robots that the seed picks
