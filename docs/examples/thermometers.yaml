# Five robots follow whatever is published on their `reading` topics, until stopped.
robots: 5
topology: complete
tracking: {lag: 12}
initial: {values: {r1: 0, r2: 0, r3: 0, r4: 0, r5: 0}}
wait_for_proposal: true   # start from the first reading, so that these zeros never count
