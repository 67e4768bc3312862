# The paper's Experiment 1 on its 15-robot graph: one robot publishes noise and one drifts.
# From most seeds ODDI-C splits into two groups here. Try --algorithm msr --max-faults 2.
version: 1
seed: 1
rounds: 40
period: 0.1
algorithm: {name: oddic}
robots: 15
topology: {type: paper_fifteen}
initial: {type: normal, mean: 8, std: 3.5}
disruptors:   # the centre and scale are those of the interval from 1 to 15
  r4: {type: noise, centre: 8, scale: 7, side: random}
  r7: {type: linear, centre: 8, gradient: -0.17073}
