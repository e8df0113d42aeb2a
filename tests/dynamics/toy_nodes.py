"""Small nodes whose motion is known in closed form."""

from dynamics import Node, Region, Reset


def leaky(**parameters):
    """The leaky integrate-and-fire neuron, of period log(I / (I - 1))."""
    node = Node(["v"], [Region(field=["I - v"])], resets=[Reset("v >= 1", {"v": 0})], parameters={"I": 2})
    return node.with_parameters(**parameters)


def sliding():
    """Both fields point into the line x = 0."""
    return Node(["x", "y"], [Region("x < 0", [1, "-y"]), Region("x > 0", [-1, "-y"])], start=[1, 1])


def bouncing_ball():
    return Node(["x", "v"], [Region(field=["v", -1])], resets=[Reset("x <= 0", {"v": "-0.5*v"})], start=[1, 0])


def arch(height, push=1.0):
    """A clock t of period 2, with x on a parabola that peaks at `height` when t = 1. Above x = 0, y is pushed."""
    return Node(
        ["t", "x", "y"],
        [Region("x < 0", [1, "1 - t", "-y"]), Region("x > 0", [1, "1 - t", "push - y"])],
        resets=[Reset("t >= 2", {"t": 0, "x": "height - 0.5"})],
        parameters={"height": height, "push": push},
        start=[0.1, height - 0.405, 0],
    )


def resonator(**parameters):
    """A clock of period 1 that kicks x, which peaks at `kick / 4` and restarts the clock if it reaches 1."""
    return Node(
        ["t", "x", "v"],
        [Region(field=[1, "v", "-2*kick"])],
        resets=[Reset("t >= 1", {"t": 0, "x": 0, "v": "kick"}), Reset("x >= 1", {"t": 0, "x": 0, "v": "kick"})],
        parameters={"kick": 2},
        start=[0.1, 0, 0],
    ).with_parameters(**parameters)
