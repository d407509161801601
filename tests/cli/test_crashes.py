"""A command that is killed while it has displays half changed."""

import os
import signal
import threading

from harness import PATIENCE, deliver, equal, has, main, values


def stop_wall_halfway(bench, number):
    """Sends the signal once two of four tiles have been sent their position. Returns the displays."""
    line = bench.sim("pn-46d3", "1-4")
    bench.ctl("wall", "--size", "4x1", "-d", "1-4@" + line)
    halfway, go_on = threading.Event(), threading.Event()

    def hold_third_tile(request):
        # The monitor ID is the second byte, and 0x22 is Set Tiling.
        if request[1] == 3 and request[7] == 0x22:
            halfway.set()
            go_on.wait(PATIENCE)
        return request

    displays = "-d", "1-4@" + bench.tap(line, hold_third_tile)[0]
    process = bench.start(os.environ["MULLIONCTL"], "wall", "--size", "2x2", *displays)
    assert halfway.wait(PATIENCE)
    deliver(process, number)
    go_on.set()
    return process, displays


def test_hang_up_puts_the_wall_back(bench):
    process, displays = stop_wall_halfway(bench, signal.SIGHUP)
    equal(process.wait(PATIENCE), 1)
    has(process.stderr.read().decode(), "the earlier tiling was put back")
    equal(list((bench.folder / "state/mullion/journal").iterdir()), [])
    equal(values(bench.json("get", "tile-columns", *displays), "tile-columns"), [4] * 4)


def test_next_command_puts_a_killed_wall_back(bench):
    process, displays = stop_wall_halfway(bench, signal.SIGKILL)
    process.wait(PATIENCE)
    equal(bench.ctl("get", "power", "-d", bench.sim())[1], "")
    has(bench.ctl("get", "power", *displays)[1], "“Apply the Tiling” was interrupted earlier. Put back: ")
    equal(values(bench.json("get", "tile-columns", *displays), "tile-columns"), [4] * 4)
    equal(bench.ctl("get", "power", *displays)[1], "")


def test_wall_that_was_tiled_since_is_left_alone(bench):
    process, displays = stop_wall_halfway(bench, signal.SIGKILL)
    process.wait(PATIENCE)
    state = bench.env["XDG_STATE_HOME"]
    bench.env["XDG_STATE_HOME"] = str(bench.folder / "another-computer")
    bench.ctl("wall", "--size", "1x4", *displays)
    bench.env["XDG_STATE_HOME"] = state
    has(bench.ctl("get", "power", *displays)[1], "Changed since, and left alone")
    equal(values(bench.json("get", "tile-rows", *displays), "tile-rows"), [4] * 4)
    equal(values(bench.json("get", "tile-columns", *displays), "tile-columns"), [1] * 4)


main(globals())
