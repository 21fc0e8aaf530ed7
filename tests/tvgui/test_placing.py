import numpy as np

from tvgui.plotting.placing import Box, Trace, beside_a_break, beside_a_ring

PLOT, NAME = Box(0, 0, 600, 120), Box(0, 0, 80, 16)


def covers(first, second):
    return all(
        first[k] < second[k] + second[k + 2] and second[k] < first[k] + first[k + 2] for k in (0, 1)
    )


def test_no_name_hides_a_ring_while_there_is_room():
    random = np.random.default_rng(0)
    line = Trace.of(np.arange(600.0), random.normal(60, 8, 600), PLOT.width, is_joined=True)
    for _ in range(50):
        rings = [Box(x, y, 18, 18) for x, y in random.uniform((0, -5), (580, 40), (4, 2))]
        of_a_break = beside_a_break(NAME, rings[0].left + 9, [], rings, PLOT)
        of_the_rings = beside_a_ring(NAME, rings, [line], [of_a_break], PLOT)
        assert not any(covers(name, ring) for name in (of_a_break, of_the_rings) for ring in rings)
        assert not covers(of_a_break, of_the_rings)


def test_a_break_keeps_its_name_among_rings():
    rings = [Box(x, y, 18, 18) for x in (270, 310) for y in (0, 100)]
    assert beside_a_break(NAME, 300, [], rings, PLOT)
