"""The names of a run's files."""

STATES = "states.csv"
CONVERGENCE = "convergence.csv"
SUMMARY = "summary.json"
SCENARIO = "expanded_scenario.yaml"
POSES = "poses.csv"
READINGS = "readings.csv"
TRACKING = "tracking.csv"
JOURNEY = "journey.csv"
LINKS = "links.csv"
REPORT = "report.html"
TRAJECTORIES = "trajectories.png"
METRIC = "convergence.png"
FOLLOWING = "tracking.png"
GRAPH = "graph.png"
LINKS_OVER_TIME = "links.png"
KEEPING = "journey.png"
TIMING = "timing.png"
PATHS = "paths.png"
ANIMATION = "motion.gif"
WHAT_IF = "what_if.png"
WHAT_IFS = "what_if"
BAG = "bag"
RUN_FILES = (
    *(STATES, CONVERGENCE, SUMMARY, SCENARIO, POSES, READINGS, TRACKING, JOURNEY, LINKS, REPORT),
    *(TRAJECTORIES, METRIC, FOLLOWING, GRAPH, LINKS_OVER_TIME, TIMING, PATHS, ANIMATION),
    *(KEEPING, WHAT_IF, WHAT_IFS),
)


def run_files(*, with_bag: bool) -> tuple[str, ...]:
    """Only a run that records replaces a bag, which may be the one copy of a field test."""
    return (*RUN_FILES, BAG) if with_bag else RUN_FILES
