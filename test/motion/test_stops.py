import pytest

from oddic_ros.motion.stops import Notice, Stop, Stops


def relay(token, age=0.0, stop=Stop.FLEET):
    return [Notice(stop, token, age)]


def test_a_relay_stops_once_for_each_press_and_never_releases():
    stops = Stops()
    stops.hear_relay(relay("own", stop=Stop.ROBOT), 0)
    stops.hear_relay(relay("first"), 0)
    stops.hear_relay([], 1)
    assert stops.notices(1) == (Notice(Stop.FLEET, "first", 1),)
    stops.lift(Stop.FLEET, 2)
    stops.hear_relay(relay("first"), 3)
    assert not stops.held
    stops.hear_relay(relay("second"), 4)
    assert stops.held


def test_a_press_that_is_passed_on_keeps_its_age():
    stops = Stops()
    stops.hear_relay(relay("old", age=60), 100)
    stops.hear_relay(relay("older", age=90), 100)
    assert stops.notices(101)[0].age == 61


def test_a_release_lifts_only_the_presses_that_it_names():
    stops = Stops()
    for stop in Stop:
        stops.press(stop, stop.value, 0)
    named = [each.token for each in stops.notices(1)]
    stops.press(Stop.OPERATOR, "again", 2)
    stops.lift_presses(named, 3)
    assert list(stops.held) == [Stop.OPERATOR]


@pytest.mark.parametrize(
    ("presses", "lifts"),
    [([5], True), ([9.9], False), ([5, 9.9], True), ([5, 10.1], False)],
    ids=["earlier", "a tie", "a button that repeats", "pressed again"],
)
def test_a_release_must_clearly_follow_the_stop(presses, lifts):
    stops = Stops()
    for at in presses:
        stops.press(Stop.FLEET, str(at), at)
    assert stops.came_before(Stop.FLEET, 10) == lifts


@pytest.mark.parametrize(
    ("age", "found_at", "lifts"), [(0, 20, True), (0, 5, False), (30, 20, False)]
)
def test_what_is_latched_counts_only_if_its_publisher_is_surely_newer(age, found_at, lifts):
    stops = Stops()
    stops.hear_relay(relay("token", age), 10)
    assert stops.came_before_publisher(Stop.FLEET, found_at) == lifts
