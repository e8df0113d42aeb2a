"""The formats that declare their nodes, the wrappings around any format, and the limits."""

import functools
import gzip
import io
import json
import struct
import tarfile

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

import symmetry
from symmetry import InputError
from symmetry.base import limits
from tests.symmetry.formats.network_files import arcs, saved, zipped

PATH = np.eye(4, k=1) + np.eye(4, k=-1)
BANNER = "%%MatrixMarket matrix coordinate "
YED = """<graphml xmlns:y="http://www.yworks.com/xml/graphml"><graph edgedefault="directed">
<node id="n0"><data key="d"><y:ShapeNode><y:NodeLabel>Ann<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
<node id="n1"><graph><node id="n1::n0"><data key="d"><y:NodeLabel>Bo</y:NodeLabel></data></node></graph></node>
<edge source="n0" target="n1::n0"/></graph></graphml>"""


def graphml(body, keys=""):
    return f'<graphml>{keys}<graph edgedefault="undirected"><node id="a"/><node id="b"/>\n{body}</graph></graphml>'


@pytest.mark.parametrize(
    ("text", "size", "expected"),
    [
        (BANNER + "pattern general\n3 3 1\n2 1\n", 3, {(1, 2): 1}),
        (BANNER + "real skew-symmetric\n2 2 1\n2 1 3\n", 2, {(1, 2): 3, (2, 1): -3}),
        (BANNER + "real symmetric\n2 2 3\n1 1 5\n2 1 3\n1 2 3\n", 2, {(1, 1): 5, (1, 2): 3}),
        (BANNER + "integer symmetric\n3 3 3\n1 1 2\n2 1 -2\n2 2 2\n", 3, {(1, 2): 2}),
        (BANNER[1:] + "pattern symmetric \n2 1\n3 2\n", 3, {(1, 2): 1, (2, 3): 1}),
        (BANNER[1:] + "integer symmetric\n2 1 7\n3 2 1\n", 3, {(1, 2): 7, (2, 3): 1}),
        (BANNER[1:] + "pattern symmetric\n% 5 5 1\n2 1\n", 5, {(1, 2): 1}),
        ("4 4 2\n2 1\n3 2\n", 4, {(1, 2): 1, (2, 3): 1}),
        ("% ring\n4 3\n2 3\n1 3\n1 2\n\n", 4, {(1, 2): 1, (1, 3): 1, (2, 3): 1}),
        ("3 1 011 2\n7 7 3 5\n7 7\n7 7 1 5\n", 3, {(1, 3): 5}),
        ("c both ways\np col 3 2\ne 1 2\ne 2 1\n", 3, {(1, 2): 1}),
        ("p tw 3 1\n1 3\n", 3, {(1, 3): 1}),
        ("&BO?\n", 3, {(1, 2): 1}),
        ("*Vertices 3\n*Arcs\n1 2 2 c Blue\n*Edges\n2 3 c Red\n", 3, {(1, 2): 2, (2, 3): 1, (3, 2): 1}),
        ('*vertices 3 1\n1 "A b" 0.1 0.2\n2 c\n*matrix\n4 0\n', 3, {("A b", "c"): 4}),
        (
            '*Vertices 2\n1 "x"\n2 "x"\n*Edges :1 "likes"\n1 2\n*Partition p\n*Vertices 2\n1\n1\n',
            2,
            {("x#1", "x#2"): 1},
        ),
        (
            'graph [ node [ id 5 label "A &amp; B" ] node [ id 6 label "C:\\" ]\n edge [ source 5 target 6 value 2 ] ]',
            2,
            {("A & B", "C:\\"): 2},
        ),
        (
            'graph [\nnode [ id 1\nlabel "a \\"b\\" c"\n]\nnode [ id 2 ] edge [ source 1 target 2 ] ]',
            2,
            {('a "b" c', "2"): 1},
        ),
        (
            "graph [ multigraph 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]",
            2,
            {(1, 2): 2},
        ),
        (
            graphml('<edge source="a" target="b"/>', '<key id="k" attr.name="Weight"><default>3</default></key>'),
            2,
            {("a", "b"): 3},
        ),
        (graphml('<edge source="a" target="b"/><edge source="b" target="a"/>'), 2, {("a", "b"): 2}),
        (
            '<gexf><graph><nodes><node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b" weight="2"/>'
            '<edge source="b" target="a"/></edges></graph></gexf>',
            2,
            {("a", "b"): 3},
        ),
        ("graph [ node [ id +1 ] node [ id 2 ] edge [ source 1 target +2 ] ]", 2, {(1, 2): 1}),
        (BANNER + "real symmetric\n2 2 1\n2 1 1.5D00\n", 2, {(1, 2): 1.5}),
        (graphml('<edge source="b" target="a" directed="true"/>'), 2, {("b", "a"): 1}),
        (YED, 2, {("Ann", "Bo"): 1}),
        (
            '<gexf><graph><nodes><node id="0" label="x"/><node id="1" label="x"/></nodes>'
            '<edges><edge source="0" target="1" type="directed" weight="2"/></edges></graph></gexf>',
            2,
            {("x#0", "x#1"): 2},
        ),
    ],
)
def test_dialects_are_told_by_content_alone(read, text, size, expected):
    network = read(text, "misnamed.txt")
    assert (len(network), arcs(network)) == (size, expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BANNER + "real general\n3 3 3\n1 2 1\n2 3 1\n", "declares 3 values.*truncated"),
        (BANNER + "real general\n3 4 1\n1 2 1\n", "square"),
        (BANNER + "real general\n3 3 2\n1 2 1\n2 3 NaN\n", "Line 4 has NaN"),
        (BANNER + "pattern general\n3 3 1\n1 4\n", 'Line 3 names node "4"'),
        (BANNER + "real symmetric\n2 2 2\n1 2 1\n2 1 5\n", "triangles differ"),
        (BANNER + "complex general\n2 2 1\n1 2 1 1\n", "complex"),
        ('*Vertices 3\n1 "a"\n2 "b"\n', "truncated"),
        ("*Vertices 3\n*Edges\n1 2\n2", "Line 4 has 1 field"),
        ("*Vertices 3\n*Edges\n1 2 inf\n", "Line 3 has an infinite"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", "ragged: line 4"),
        ("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ]\n]", "line 3 names the undeclared node"),
        ("graph [\n node [ id 1 ]\n node [ id 1 ]\n]", "Line 3 declares the node"),
        ("graph [\n node [ id 1", "line 2 is never closed"),
        ("graph [ ]", "no nodes"),
        (graphml('<edge source="a" target="b"><data key="weight">NaN</data></edge>'), "Line 2 has NaN"),
        (graphml("<hyperedge/>"), "hyperedge"),
        (graphml("")[:-12], "truncated at line 2"),
        ("digraph {\n a -> b\n", "line 2 before it is closed"),
        ('{"nodes": [],\n "links": []}', "no nodes"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(200)), "binary"),
        (b"MATLAB 7.3 MAT-file".ljust(200), "truncated or damaged"),
        (gzip.compress(b"1 2\n" * 100)[:-10], "truncated"),
        (saved(np.save, np.array([{}])), "pickled"),
        (saved(np.save, np.arange(10).reshape(5, 2)), "square.*--format edgelist"),
        (saved(np.save, np.array([[0, 1], [np.nan, 0]])), "row 2, column 1 is NaN"),
    ],
)
def test_a_fault_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "choice"),
    [
        (saved(savemat, {"A": np.eye(3), "B": PATH, "xy": np.ones((4, 2))}), "B"),
        (saved(np.savez, A=np.eye(3), B=PATH), "B"),
        ("Bw\nCh\n", "2"),
        ("*Network A\n*Vertices 1\n*Edges\n*Network B\n*Vertices 4\n*Edgeslist\n2 1 3\n3 4\n", "B"),
        (zipped(a="1 2\n", b="1 2\n2 3\n3 4\n"), "b"),
    ],
)
def test_one_of_several_networks_must_be_chosen(read, content, choice):
    with pytest.raises(InputError, match=r"holds 2 .* --variable"):
        read(content)
    assert np.array_equal(read(content, variable=choice).weights.toarray(), PATH)
    with pytest.raises(InputError, match="not among"):
        read(content, variable="Z")


def test_arrays_may_carry_labels_or_edges(read):
    names = np.array(["a", "bb", "c", "d"], dtype=object)
    assert read(saved(savemat, {"A": sparse.csc_array(PATH > 0), "names": names})).nodes == tuple(names)
    assert np.array_equal(read(saved(savemat, {"A": PATH}, format="4"), "old.mat").weights.toarray(), PATH)
    assert arcs(read(saved(np.save, [[5, 6], [6, 7], [7, 9]]), format="edgelist")) == {(5, 6): 1, (6, 7): 1, (7, 9): 1}


def test_an_archive_gives_up_its_one_network(read):
    assert len(read(zipped(**{"net.edges": "1 2 1\n2 3 1\n3 4 1\n", "readme.html": "<p>"}))) == 4
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:bz2") as archive:
        for name, content in (("x/README.x", b"words"), ("x/meta.x", b"a: b"), ("x/out.x", b"% sym unweighted\n1 2\n")):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    assert arcs(read(stream.getvalue())) == {(1, 2): 1}


def nested_cells(depth):
    value = np.eye(2)
    for _ in range(depth):
        value, inner = np.empty((1, 1), dtype=object), value
        value[0, 0] = inner
    return saved(savemat, {"A": value})


BILLION = 10**9
HOSTILE = {
    "mtx": BANNER + f"pattern general\n{BILLION} {BILLION} 1\n1 2\n",
    "mtx array": f"%%MatrixMarket matrix array real general\n{BILLION} {BILLION}\n1\n",
    "mtx index": BANNER + f"pattern general\n{BILLION} 1\n",
    "pajek": f"*Vertices {BILLION}\n*Edges\n1 2\n",
    "dimacs": f"p edge {BILLION} 1\ne 1 2\n",
    "metis.graph": f"{BILLION} 1\n2\n1\n",
    "konect": f"% sym unweighted\n% 1 {BILLION} {BILLION}\n1 2\n",
    "snap": f"# Nodes: {BILLION} Edges: 1\n1 2\n",
    "sparse6": ":~~?zekg?\n",
    "npz": saved(sparse.save_npz, sparse.coo_array((BILLION, BILLION))),
    "mat": saved(savemat, {"A": sparse.csc_array((3, 3))}).replace(
        struct.pack("2i", 3, 3), struct.pack("2i", BILLION, 3)
    ),
    "deep gml": "graph [ " + "a [ " * 10**5,
    "deep xml": "<graphml>" + "<a>" * 10**5,
    "deep mat": nested_cells(limits.MAX_DEPTH + 1),
    "entities": '<!DOCTYPE graphml [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + graphml("&b;"),
    "layers": gzip.compress(gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1 2\n"))))),
    "gzip bomb": gzip.compress(bytes(2**22)) * 2500,
    "deep json": '{"nodes": ' + "[" * 10**5,
    "deep dot": "graph {" + "{" * 10**5,
    "dot of all pairs": "graph { {"
    + " ".join(map(str, range(3000)))
    + "} -- {"
    + " ".join(map(str, range(3000)))
    + "} }",
    "json of many attributes": json.dumps({"nodes": [{"id": n, f"a{n}": 1} for n in range(6000)], "links": []}),
    "archives in archives": functools.reduce(lambda inner, _: zipped(a=inner), range(5), b"1 2\n"),
    "padding": "a,b\n" * 6000 + "a," * 6000 + "b\n",
}


@pytest.mark.parametrize("name", HOSTILE)
def test_hostile_files_meet_a_stated_limit(read, name):
    with pytest.raises(InputError, match=r"limit|from 1 to 20000000"):
        read(HOSTILE[name], name)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("DL\nN = 3\nformat = edgelist1\ndata:\n1 2\n", "UCINET"),
        ("dl format=edgelist1 n=3\ndata:\n1 2\n", "UCINET"),
        ("nodedef>name VARCHAR\na\nb\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n", "GDF"),
        ("*Node data\nID size\na 1\n*Tie data\nFROM TO\na a\n", "VNA"),
        ("1 north\n2 east\n3 south\n#\n1 2\n2 3\n", "TGF"),
        ("0, 100.00, 33, 0, 0, 60.00 / PSS(R)E-33\n\n\n1,'A',138,3\n", "PSS/E"),
        ("#TYPE multiplex\n#EDGES\na,b,work\n", "mpx"),
    ],
)
def test_formats_that_are_not_read_are_refused_by_name(read, content, name):
    with pytest.raises(InputError, match=f"{name}.*cannot be read"):
        read(content)


def test_an_array_cannot_claim_more_than_it_holds(read):
    with pytest.raises(InputError, match="truncated"):
        read(saved(np.save, PATH).replace(b"(4, 4), }" + b" " * 16, b"(999999999, 999999999), }"))


def test_what_cannot_be_opened(tmp_path):
    with pytest.raises(InputError, match=r"no file or built-in network called .*absent.csv"):
        symmetry.load(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="folder"):
        symmetry.load(tmp_path)
    with pytest.raises(InputError, match="Unknown format"):
        symmetry.load("petersen", format="docx")
