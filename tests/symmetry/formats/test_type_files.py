"""Files that give the nodes their types."""

import pytest

from symmetry import InputError
from tests.symmetry.formats.network_files import remarks, workbook

PATH = "1 2\n2 3\n"


@pytest.mark.parametrize(
    "content",
    [
        "1,E\n2,I\n3,E\n",
        "node,type\n3,E\n2,I\n1,E\n",
        "type;id\nE;1,0\nI;2,0\nE;3,0\n".encode("utf-16"),
        "# cells\n1 E\n2 I\n3 E\n3 E\n",
        "Cells of the circuit\nx,name,class,note\n0.5,1,E,\n0.7,2,I,big\n0.1,3,E,\n",
        '"","node","type"\n"1",2,"I"\n"2",1,"E"\n"3",3,"E"\n',
        "E\nI\nE\n",
        "*Vertices 3\nE\nI\nE\n",
        workbook(Edges=[["from", "to"], [1, 2]], Cells=[["cell", "type"], [1, "E"], [2, "I"], [3, "E"]]),
    ],
)
def test_one_list_of_types_written_many_ways(read, write, content):
    assert read(PATH, types=write(content, "types")).types == ("E", "I", "E")


def test_a_column_may_be_named(read, write):
    path = write("cell,side,lobe\n1,L,a\n2,R,a\n3,L,b\n9,L,b\n", "cells.csv")
    with pytest.raises(InputError, match=r"side, lobe. Name the column"):
        read(PATH, types=path)
    network = read(PATH, types=f"{path}:lobe")
    assert network.types == ("a", "a", "b") and "only cells.csv names: 9" in remarks(network)


def test_types_may_be_given_directly(read):
    assert read(PATH, types={1: "E", 2: "I", 3: "E"}).types == read(PATH, types=["E", "I", "E"]).types == tuple("EIE")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,E\n2,I\n", "Node 3 has no type"),
        ("1,E\n2,NA\n3,E\n", "Node 2 has no type"),
        ("1,E\n2,I\n3,E\n1,I\n", "Line 4 gives node 1 the type I"),
        ("a,E\nb,I\nc,E\n", "No column names the network's nodes"),
        ("E\nI\n", "2 types, but the network has 3"),
        ("", "empty"),
    ],
)
def test_a_fault_is_named(read, write, content, message):
    with pytest.raises(InputError, match=message):
        read(PATH, types=write(content, "types"))
