"""The options that say which network to read, and the command that lists the built-in ones."""

import gzip
import io
import re

import pytest
import typer

import symmetry
from bridge.cli.network_options import NetworkOptions, OptionalNetworkOptions
from bridge.cli.signature import flatten
from symmetry.formats.options import FORMATS
from symmetry.network.weights import WEIGHT_TOLERANCE


def parse(kind, *arguments):
    """Return the options that a command with a parameter of this kind receives."""
    received = []

    def command(options: kind) -> None:
        received.append(options)

    app = typer.Typer()
    app.command()(flatten(command))
    app(list(map(str, arguments)), standalone_mode=False)
    return received[0] if received else None


def test_each_option_reaches_the_reader(tmp_path, capsys):
    path = tmp_path / "arcs.csv"
    path.write_bytes("кто,кого,мера\n1,2,1\n2,3,1.001\n3,1,1\n".encode("cp1251"))
    flags = (
        "--directed --format edgelist --header --weight мера --tolerance 0.01 --encoding cp1251 --coupling adjacency"
    )
    network = parse(NetworkOptions, path, *flags.split()).load()
    assert network.matrix.toarray().tolist() == [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    out, err = capsys.readouterr()
    assert (out, err.splitlines()[0]) == ("", "Read arcs.csv as an edge list: 3 nodes, 3 arcs, directed, unweighted.")


def test_standard_input_may_be_packed(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"a b 2\nb a 3\n"))))
    assert parse(NetworkOptions, "-", "--simple").load().weights.toarray().tolist() == [[0, 1], [1, 0]]


def test_a_command_may_do_without_a_network():
    assert parse(OptionalNetworkOptions).network is None
    assert len(parse(OptionalNetworkOptions, "ring:4").load()) == 4


@pytest.mark.parametrize("fact", [*FORMATS, f"{WEIGHT_TOLERANCE:g}"])
def test_the_help_agrees_with_the_library(fact):
    assert any(
        fact in f"{info.help} {info.show_default}"
        for kind in NetworkOptions.__annotations__.values()
        for info in kind.__metadata__
    )


def test_every_listed_network_loads(cli):
    names = [entry["name"] for entry in cli("networks", "--json").json["networks"]]
    assert {"five-node", "balanced-ring:N", "torus:RxC"} <= set(names)
    assert all(name in cli("networks").out and len(symmetry.load(re.sub("[A-Z]", "3", name))) for name in names)
