"""Model, cluster and start files take the encodings and the spellings of numbers that network files take."""

import pytest

import dynamics
import symmetry
from bridge.core.starts import read_start

MODEL = """name = "Zoë's node"
variables = ["v"]
field = ["-g*v"]
start = [{start}]

[parameters]
g = {g}  # 1,5 in a comment stays
"""
SAVINGS = {
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32", "cp1252")},
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "big-endian": lambda text: text.encode("utf-16-be"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "decomposed": lambda text: text.replace("ë", "e\u0308").encode(),
    "end-of-file mark": lambda text: text.encode() + b"\x1a",
}
SPELLINGS = ["0,5", ".5", "5.", "+2.5", "\u22122.5", "1/4", "-3/8", "1.5D00", "25D-1", "1.E2", "2,5e-1", "007"]


@pytest.fixture
def saved(tmp_path):
    def save(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize("how", SAVINGS)
def test_every_encoding_serves_every_kind_of_file(saved, how):
    encode = SAVINGS[how]
    network = symmetry.load(saved("net.csv", encode("Zoë,hub\nAnn,hub\n")))
    assert symmetry.cluster_state(network, saved("c.csv", encode("Zoë,Ann\n"))).clusters == (("Zoë", "Ann"),)
    assert dynamics.models.load(saved("m.toml", encode(MODEL.format(g=1, start=0)))).name == "Zoë's node"
    assert read_start(saved("s.json", encode('{"by": "Zoë",\n"state": [[1, 2]]}'))).state == [[1, 2]]


@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_number_means_in_a_model_and_a_start_what_it_means_in_a_network(saved, spelling, quote):
    value = symmetry.load(saved("net.csv", f"source;target;weight\na;b;{spelling}\n")).weights[0, 1]
    written = f"{quote}{spelling}{quote}"
    in_list = f'"{spelling}"' if "," in spelling else written
    node = dynamics.models.load(saved("m.toml", MODEL.format(g=written, start=in_list)))
    start = read_start(saved("s.json", f'{{"period": {written}, "state": [[{in_list}]]}}'))
    assert [node.parameters["g"], *node.start, start.period, start.state[0][0]] == [value] * 4


def test_a_comma_that_could_mark_thousands_is_refused(saved):
    with pytest.raises(dynamics.ModelError, match="not valid TOML"):
        dynamics.models.load(saved("m.toml", MODEL.format(g="1,234", start=0)))


@pytest.mark.parametrize("text", ["1,3,5.0\n2,4,\n", "1,0;3,0;5,0\n2,0;4,0;\n", "1e0 3 +5\n2.000e+00 4\n"])
def test_nodes_may_have_passed_through_floats(saved, text):
    assert symmetry.cluster_state(symmetry.load("five-node"), saved("c.csv", text)).clusters == ((1, 3, 5), (2, 4))
