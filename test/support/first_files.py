"""Scenarios as a newcomer writes them. `;` stands for a new line.

Each has the standard form that it means, or else the line that its error must show.
"""

FIVE = "robots: 5; topology: complete"
ANY = f"{FIVE}; initial: normal"
ABC = "robots: [a, b, c]; initial: {values: {a: 1, b: 2, c: 3}}"
R123 = "robots: 3; initial: {values: {r1: 1, r2: 2, r3: 50}}"
FROM_A = "topology: {in_neighbours: {a: [c], b: [a], c: [b]}}"
FROM_R1 = "topology: {in_neighbours: {r1: [r3], r2: [r1], r3: [r2]}}"
SINE = "{type: sine, amplitude: 0.3666, phase: 1.6825, offset: 0.21, frequency: 1.2452}"
HOLDS = "disruptors: {r5: {type: constant, value: 100}}"
SQUARE = "robots: 2; topology: complete; motion: {poses: {r1: [0, 0], r2: [2, 1]}"

TAKEN = [
    # A list is in order, and a mapping is by name. Either says who the robots are.
    ("robots: 3; topology: complete; initial: [1, 2, 50]", f"{R123}; topology: complete"),
    ("topology: complete; initial: [1, 2, 50]", f"{R123}; topology: complete"),
    ("topology: complete; initial: {values: [1, 2, 50]}", f"{R123}; topology: complete"),
    ("topology: complete; initial: {a: 1, b: 2, c: 3}", f"{ABC}; topology: complete"),
    ("robots: 3; topology: complete; initial: {a: 1, b: 2, c: 3}", f"{ABC}; topology: complete"),
    ("robots: a, b, c; topology: complete; initial: 1, 2, 3", f"{ABC}; topology: complete"),
    (
        "topology: complete; initial: {mu: 1, sigma: 2, tau: 3}",
        "robots: [mu, sigma, tau]; topology: complete; initial: {values: [1, 2, 3]}",
    ),
    (
        "topology: complete; initial: [[0, 1], {x: 2, y: 3}]",
        "robots: 2; topology: complete; initial: {values: {r1: [0, 1], r2: [2, 3]}}",
    ),
    (f"{FIVE}; initial: 7", f"{FIVE}; initial: [7, 7, 7, 7, 7]"),
    ("topology: complete; initial: [{a: 1}, {b: 2}, {c: 3}]", f"{ABC}; topology: complete"),
    (
        "robots: [low, high]; topology: {low: [high], high: [low]}; initial: {low: 1, high: 2}",
        "robots: [low, high]; topology: complete; initial: [1, 2]",
    ),
    ("robots: {count: 5}; topology: complete; initial: normal", ANY),
    # Draws.
    (f"{FIVE}; initial: {{uniform: {{max: 9}}}}", f"{FIVE}; initial: {{type: uniform, high: 9}}"),
    (f"{FIVE}; initial: random", f"{FIVE}; initial: uniform"),
    (
        f"{FIVE}; initial: {{min: 2, max: 9}}",
        f"{FIVE}; initial: {{type: uniform, low: 2, high: 9}}",
    ),
    (
        f"{FIVE}; initial: {{distribution: uniform, range: [2, 9]}}",
        f"{FIVE}; initial: {{type: uniform, low: 2, high: 9}}",
    ),
    (
        f"{FIVE}; initial: {{type: gaussian, mu: 5, sigma: 2}}",
        f"{FIVE}; initial: {{type: normal, mean: 5, std: 2}}",
    ),
    # Graphs.
    (
        f"{ABC}; topology: [{{from: a, to: b}}, {{to: c, from: b}}, {{from: c, to: a}}]",
        f"{ABC}; {FROM_A}",
    ),
    (
        "topology: {type: custom, nodes: [a, b, c], edges: [[c, a], [a, b], [b, c]]}; "
        "initial: [1, 2, 3]",
        f"{ABC}; {FROM_A}",
    ),
    ("topology: [[a, b], [b, c], [c, a]]; initial: [1, 2, 3]", f"{ABC}; {FROM_A}"),
    (f"{ABC}; topology: [a -> b, b -> c, c -> a]", f"{ABC}; {FROM_A}"),
    (f"{FROM_A}; initial: [1, 2, 3]", f"{ABC}; {FROM_A}"),
    ("topology: [[0, 1], [1, 2], [2, 0]]; initial: {0: 1, 1: 2, 2: 50}", f"{R123}; {FROM_R1}"),
    (
        "robots: [1, 2, 3]; edges: [[1, 2], [2, 3], [3, 1]]; initial: [1, 2, 50]",
        f"{R123}; {FROM_R1}",
    ),
    (f"{ABC}; topology: {{edges: [[a, b], [b, c]], directed: false}}", f"{ABC}; topology: line"),
    (f"{ABC}; topology: {{a: [b, c], b: [a], c: [a]}}", f"{ABC}; topology: star"),
    ("topology: [[0, 1, 0], [1, 0, 1], [0, 1, 0]]; initial: [1, 2, 50]", f"{R123}; topology: line"),
    (
        f"{R123}; topology: {{matrix: [[0, 0, 1], [1, 0, 0], [0, 1, 0]], direction: "
        "row_hears_column}",
        f"{R123}; {FROM_R1}",
    ),
    (f"{ABC}; topology: lab.csv", f"{ABC}; {FROM_A}"),
    ("robots: 5; topology: fully_connected; initial: normal", ANY),
    (
        "topology: {type: random, n: 9, degree: 4}; initial: normal",
        "robots: 9; topology: {type: random, in_degree: 4}; initial: normal",
    ),
    # Each robot with its own keys.
    (
        "robots: [{name: a, initial: 1}, {name: b, initial: 2}, {name: c, value: 3}]; graph: ring",
        f"{ABC}; topology: ring",
    ),
    (
        "robots: {a: {initial: 1, neighbours: [c]}, b: {initial: 2, neighbors: [a]}, "
        "c: {initial: 3, neighbours: b}}",
        f"{ABC}; {FROM_A}",
    ),
    # Other words, and keys outside their section.
    (f"name: mine; description: My first try; {ANY}", ANY),
    ("n_robots: 5; graph: complete; initial_values: normal; steps: 9", f"{ANY}; rounds: 9"),
    (f"{ANY}; rule: msr; f: 1", f"{ANY}; algorithm: {{name: msr, max_faults: 1}}"),
    (f"{ANY}; algorithm: {{type: W-MSR, F: 1}}", f"{ANY}; algorithm: {{name: msr, max_faults: 1}}"),
    (
        f"{ANY}; algorithm: average; learning_rate: 0.3",
        f"{ANY}; algorithm: {{name: mean, learning_rate: 0.3}}",
    ),
    (
        f"{ANY}; network: {{packet_loss: 0.1, latency: 1}}",
        f"{ANY}; network: {{loss: 0.1, delay: 1}}",
    ),
    (f"{ANY}; algorithm: {{msr: {{f: 1}}}}", f"{ANY}; algorithm: {{name: msr, max_faults: 1}}"),
    # Liars.
    (f"{ANY}; disruptors: [{{r5: {{value: 100}}}}]", f"{ANY}; {HOLDS}"),
    (f"{ANY}; disruptors: {{robots: [r5], type: constant, value: 100}}", f"{ANY}; {HOLDS}"),
    (f"{ANY}; disruptors: [r5]", f"{ANY}; disruptors: {{r5: {SINE}}}"),
    (f"{ANY}; liars: r5", f"{ANY}; disruptors: {{r5: {SINE}}}"),
    (f"{ANY}; disruptors: {{r5: 100}}", f"{ANY}; {HOLDS}"),
    (f"{ANY}; disruptors: [{{robot: r5, type: constant, value: 100}}]", f"{ANY}; {HOLDS}"),
    (f"{ANY}; disruptors: [{{name: r5, value: 100}}]", f"{ANY}; {HOLDS}"),
    (f"{ANY}; disruptors: {{count: 2, type: random}}", f"{ANY}; disruptors: [noise, noise]"),
    (f"{ANY}; disruptors: none", ANY),
    # Wheels and sensors.
    (f"{FIVE}; motion: circle", f"{FIVE}; motion: {{offsets: {{type: circle}}}}"),
    (f"{FIVE}; formation: circle", f"{FIVE}; motion: {{offsets: {{type: circle}}}}"),
    (f"{FIVE}; motion: true", f"{FIVE}; motion: {{}}"),
    ("topology: complete; motion: {poses: [[0, 0], {x: 2, y: 1, yaw: 0}]}", SQUARE + "}"),
    (SQUARE + ", offsets: [[0, 0], [1, 0]]}", SQUARE + ", offsets: {r1: [0, 0], r2: [1, 0]}}"),
    (
        f"{FIVE}; leaders: [r1]; waypoints: [[0, 0], [3, 0]]",
        f"{FIVE}; leaders: {{robots: [r1], waypoints: [[0, 0], [3, 0]]}}",
    ),
    (f"{ANY}; tracking: true", f"{ANY}; tracking: {{lag: 12}}"),
    (
        f"{FIVE}; tracking: {{signal: [20, 21, 25]}}",
        f"{FIVE}; tracking: {{signal: {{type: table, rows: [[0, 20], [1, 21], [2, 25]]}}}}",
    ),
]
ASKED = [
    (
        "robots: 5",
        "`topology: complete`. Also, initial is missing; add it, as in `initial: random`",
    ),
    (f"{FIVE}; initial: [1, 2]", "lists 2 for 5 robots; list one for each of r1, r2"),
    (f"{FIVE}; initial: uniform(0, 10)", "use one of: normal, uniform"),
    (f"{FIVE}; motion: {{speed: 0.1}}", "`max_speed: 0.22`"),
    (f"{FIVE}; initial: 1,5", "`initial: [1, 2, 3, 4, 50]`"),
    (f"{ABC}; topology: {{a: [b], b: [c], c: [a]}}", "`topology: {in_neighbours: {a: [b], ...}}`"),
    (f"{R123}; topology: [[0, 1, 0], [0, 0, 1], [1, 0, 0]]", "{matrix: ..., direction: column_"),
    (f"{ABC}; topology: [[a, b], [b, d]]", "topology: row 2: unknown robot 'd'"),
    (f"{ANY}; disruptors: 20%", "`disruptors: {r3: {type: constant, value: 50}}`"),
    (f"{ANY}; disruptors: [r9]", "unknown robot 'r9'"),
    (f"{ANY}; disruptors: {{3: sine}}", "unknown robot '3'"),
    (f"{ANY}; disruptors: {{r5: }}", "`r5: {type: constant, value: 50}`"),
    (f"{ANY}; duration: 10", "`rounds: 100` and `period: 0.1`"),
    (f"{ANY}; rate: 10", "10 Hz is `period: 0.1`"),
    (f"{ANY}; period: 100ms", "Seconds a round; 0 runs as fast as messages arrive. For example"),
    (f"{ANY}; algorithm: msr", "`max_faults: 1`"),
    (f"{ANY}; algorithm: [oddic, msr]", "--vary algorithm="),
    (f"{ANY}; rule: mean; algorithm: median", "rule: repeats algorithm; keep one"),
    (f"{ANY}; max_speed: 0.1", "`motion: {max_speed: 0.22}`"),
    (f"{ANY}; network: 0.1", "`network: {loss: 0.1, delay: 0.02}`"),
    (f"{FIVE}; motion: {{base: turtlebot3}}", "`base: burger` or `base: waffle`"),
    (f"{FIVE}; motion: {{offsets: square}}", "`offsets: {type: circle, radius: 0.6}`"),
    (f"{FIVE}; motion: {{topics: /odom}}", "`topics: {r1: {odom: /mocap/r1}}`"),
    (f"{FIVE}; motion: {{obstacles: [[1, 0, 0.2]]}}", "`obstacles: [{circle: [1, 0, 0.2]}]`"),
    (f"{FIVE}; leaders: {{robots: r1, goal: [3, 0]}}", "waypoints: [[0, 0], [4, 0]]}`"),
    ("robots: [robot-1]; topology: complete; initial: 0", "not a valid ROS name"),
    ("topology: complete; initial: {robot-1: 3}", "not a valid ROS name"),
]


def as_text(written):
    return written.replace("; ", "\n") + "\n"
