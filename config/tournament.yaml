# The fleet of `oddic tournament`, which keeps the disruptors' places and swaps their behaviour.
version: 1
seed: 200000
rounds: 100
robots: 20
topology: {type: random, in_degree: 6}
initial: {type: normal, mean: 8, std: 3.5}
disruptors: 3
