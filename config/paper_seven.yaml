# The paper's Experiment 1 on its 7-robot graph: two robots publish sine waves.
version: 1
seed: 1
rounds: 40
period: 0.1
algorithm: {name: oddic}
robots: 7
topology: {type: paper_seven}
initial: {type: normal, mean: 50.5, std: 24.75}
disruptors:   # the centre and scale are those of the interval from 1 to 100
  r4: {type: sine, centre: 50.5, scale: 49.5, amplitude: 0.22233, frequency: 1.8711, phase: 1.5011, offset: 0.42889}
  r7: {type: sine, centre: 50.5, scale: 49.5, amplitude: 0.45123, frequency: 0.2661, phase: 3.2642, offset: -1.3117}
