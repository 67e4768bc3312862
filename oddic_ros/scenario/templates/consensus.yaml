# Seven robots agree on a number, although one of them lies. Try: oddic simulate FILE
robots: 7                            # r1 to r7; or names, as in [alpha, bravo, charlie]
topology: complete                   # who hears whom; or ring, or a file such as lab.csv
initial: [3, 5, 4, 8, 6, 2, 7]       # one value for each robot; or random
algorithm: oddic                     # the rule; or oddic_trust, median, mean
rounds: 40
disruptors:                          # the liars
  r7: {type: constant, value: 50}    # or sine, noise, linear, crash
