"""Lists of edges and matrices, as text and in workbooks."""

import pytest

from symmetry import InputError
from tests.symmetry.formats import network_files as files
from tests.symmetry.formats.network_files import arcs

PATH = {("a", "b"): 2, ("b", "c"): 0.5, ("c", "d"): 1}
NUMBERED = {(1, 2): 1, (2, 3): 1, (3, 4): 1}
MATRIX = "0,2,0,0\n2,0,0.5,0\n0,0.5,0,1\n0,0,1,0\n"


@pytest.mark.parametrize(
    "text",
    [
        "a b 2\nb c 0.5\nc d 1\n",
        "a,b,2,\nb,c,1/2,\nc,d,1,\n",
        " SOURCE ; target;Weight \na ; b;2\n;;\nb;c ;0,5\nc;d;1",
        "My network\n\nSource,Target,Weight\na,b,2\nb,c,0.5\nc,d,1\n",
        "My network,,\nExported,2024,\nfirst,second,calls\na,b,2\nb,c,0.5\nc,d,1\n",
        "Edges from lab to field\nfrom to weight\na b 2\nb c 0.5\nc d 1\n",
        "Links of the small network\na b 2\nb c 0.5\nc d 1\n",
        "sep=;\nu;v;w\na;b;2\nb;c;0,5\nc;d;1\n",
        ",,,\n,Source,Target,Weight\n,a,b,2\n,b,c,0.5\n,c,d,1\n",
        "Source,Target,Type,Id,Label,timeset,Weight\na,b,Undirected,0,,,2\nb,c,Undirected,1,,,0.5\nc,d,Undirected,2,,,1\n",
        "id,bus1,bus2,weight\n1,a,b,2\n2,b,c,0.5\n3,c,d,1\n",
        "source,target,weight\na,b,2\nsource,target,weight\nb,c,0.5\nc,d,1\n",
        "# a comment\na b 2 # the first\n% another\nb c 0.5\nc d 1\n",
        "4\na b 2\nb c 0.5\nc d 1\n",
        "4 3\na b 2\nb c 0.5\nc d 1\n",
        "line,from_place,to_place,weight\nL1,a,b,2\nL2,b,c,0.5\nL3,c,d,1\n",
        "line,here,there,weight\nL1,a,b,2\nL2,b,c,0.5\nL3,c,d,1\n",
        "name,bus0,bus1,weight,geometry\n7,a,b,2,'LINE(0 0,1 1)'\n8,b,c,0.5,'LINE(0 0,1 1,2 2)'\n9,c,d,1,''\n",
        "a a 2\na b -2\nb a -2\nb b 2.5\nb c -0.5\nc b -0.5\nc c 1.5\nc d -1\nd c -1\nd d 1\n",
        "a a 2\na b -2\nb b 2.5\nb c -0.5\nc c 1.5\nc d -1\nd d 1\n",
        "a -- b 2\nb -- c 0.5\nc -- d 1\n",
        "a b {'weight': np.int64(2), 'colour': 'red'}\nb c {'weight': 0.5}\nc d {}\n",
        ",a,b,c,d\na,0,2,0,0\nb,2,0,0.5,0\nc,0,0.5,0,1\nd,0,0,1,0\n",
        ",D,C,B,A\na,0,0,2,0\nb,0,0.5,0,2\nc,1,0,0.5,0\nd,0,1,0,0\n",
        "Coupling strengths\n   a b c d\na - 2 0 0\nb 2 - 0.5 0\nc 0 0.5 - 1\nd 0 0 1 -\n",
        "Table 1;;;;\n;a;b;c;d\na;;2;;\nb;2;;0,5;\nc;;0,5;;1\nd;;;1;\n",
        ",a,b,c,d\na,0,2,0,0\nb,,0,0.5,0\nc,,,0,1\nd,,,,0\n",
        ",a,b,c,d,Total\na,0,2,0,0,2\nb,2,0,0.5,0,2.5\nc,0,0.5,0,1,1.5\nd,0,0,1,0,1\nTotal,2,2.5,1.5,1,7\n",
        ",a,b,c,d,remark\na,0,2,0,0,end\nb,2,0,0.5,0,\nc,0,0.5,0,1,\nd,0,0,1,0,end\nSum,2,2.5,1.5,1,\n",
        "d,c,b,a,\n0,0,2,0,a\n0,0.5,0,2,b\n1,0,0.5,0,c\n0,1,0,0,d\n",
        "a,b,c,d\n" + MATRIX,
        "a,0,2,0,0\nb,2,0,0.5,0\nc,0,0.5,0,1\nd,0,0,1,0\n",
        ",a,b,c,d\n0,0,2,0,0\n1,2,0,0.5,0\n2,0,0.5,0,1\n3,0,0,1,0\n",
        ",a,b,c,d\na,2,\u22122,0,0\nb,\u22122,2.5,\u22120.5,0\nc,0,\u22120.5,1.5,\u22121\nd,0,0,\u22121,1\n",
    ],
)
def test_one_weighted_path_written_many_ways(read, text):
    network = read(text)
    assert (network.nodes, arcs(network)) == (tuple("abcd"), PATH)


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 4\n",
        "1 2\n2 1\n2 3\n3 2\n3 4\n4 3\n",
        "1\t2\n2 3\n3\t4\n",
        "1.0,2\n2.0,3\n3.0,4\n",
        '"1","2.0"\n"2","3"\n"3","4e+00"\n',
        "Karate club\n1 2\n2 3\n3 4\n",
        ",0,1\n0,1,2\n1,2,3\n2,3,4\n",
        "4\n1 2\n2 3\n3 4\n",
        "4 3\n1 2 1\n2 3 1\n3 4 1\n",
        "1,2,1,1082040961\n2,3,1,1082040962\n3,4,1,1082040963\n",
        "[(1, 2), (2, 3), (3, 4)]",
        "# SRC DST TIME\n1 2 1082040961\n2 3 1082155839\n3 4 1082414391\n",
        "[0 1 0 0; 1 0 1 0; 0 1 0 1; 0 0 1 0]",
        "[[0. 1. 0. 0.]\n [1. 0. 1. 0.]\n [0. 1. 0. 1.]\n [0. 0. 1. 0.]]\n",
        "4\n0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n",
        "FALSE,TRUE,FALSE,FALSE\nTRUE,FALSE,TRUE,FALSE\nFALSE,TRUE,FALSE,TRUE\nFALSE,FALSE,TRUE,FALSE\n",
        '"X1" "X2" "X3" "X4"\n"1" 0 1 0 0\n"2" 1 0 1 0\n"3" 0 1 0 1\n"4" 0 0 1 0\n',
    ],
)
def test_one_numbered_path_written_many_ways(read, text):
    network = read(text)
    assert (list(network.nodes), arcs(network)) == ([1, 2, 3, 4], NUMBERED)
    assert {type(node) for node in network.nodes} == {int}


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("30 10\n10 20\n5 30\n", [30, 10, 20, 5]),
        ("007 7\n7 8\n8 9\n", ["007", "7", "8", "9"]),
        ("2E1 20\n20 3\n3 4\n", ["2E1", "20", "3", "4"]),
        ("u,v\n1.1,1.10\n1.10,2\n2,3\n3,4\n4,1.1\n", ["1.1", "1.10", "2", "3", "4"]),
        ("9007199254740993 9007199254740992 0.5\n1 9007199254740993 1\n", [9007199254740993, 9007199254740992, 1]),
        ("1 2\n2 3\n9\n3 1\n", [1, 2, 3, 9]),
        ("source,target\na,b\nc,\nd,d\n", list("abcd")),
        ("#one,#two\n#two,#three\n", ["#one", "#two", "#three"]),
        ("source target\ntarget sink\nsource sink\n", ["source", "target", "sink"]),
        ("n1 n2\nn3 n4\nn4 n5\n", ["n1", "n2", "n3", "n4", "n5"]),
        ("Character1,Character2\nAnn,Bo\nBo,Cy\n", ["Ann", "Bo", "Cy"]),
        ("New York,San Jose\nSan Jose,Los Angeles\n", ["New York", "San Jose", "Los Angeles"]),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", ["(0, 0)", "(0, 1)", "(1, 1)"]),
        ("Zoe\u0308 b\nb c\nc Zo\u00eb\n", ["Zo\u00eb", "b", "c"]),
        (",a,b,a\na,0,1,0\nb,1,0,1\na,0,1,0\n", ["a#1", "b", "a#3"]),
        ("# Nodes: 5 Edges: 2\n0 1\n3 1\n", [0, 1, 2, 3, 4]),
        ("% sym unweighted\n% 2 4 4\n3 1\n1 2\n", [1, 2, 3, 4]),
        ("0,1\nAnn,Bo\nBo,Cy\n", ["Ann", "Bo", "Cy"]),
        ("N,E,S,W\n" + MATRIX, list("NESW")),
        ("0\n", [1]),
    ],
)
def test_nodes_keep_their_labels_and_order(read, text, nodes):
    assert list(read(text).nodes) == nodes


def test_the_edge_rule(read):
    repeated = read("a b 1\nb c 1\na b 2\nc c 4\n")
    assert arcs(repeated) == {("a", "b"): 3, ("b", "c"): 1, ("c", "c"): 4}
    assert "1 repeated edge" in repeated.notes[1]
    assert arcs(read("a b 0.1\na b 0.2\nb a 0.3\n")) == {("a", "b"): 0.3}
    assert arcs(read("a b 0.1\na b 0.2\na b -0.3\nb c 1e-20\n")) == {("b", "c"): 1e-20}
    with pytest.raises(InputError, match=r"1 from a to b \(line 1\), but 2 from b to a \(line 3\). Pass --directed"):
        read("a b 1\nb c 1\nb a 2\n")
    assert read("a b 1\nb a 2\n", directed=True).weights.toarray().tolist() == [[0, 2], [1, 0]]
    assert arcs(read("a b 1\nb a -1\nb b 1\nb c 0\nc d ?\n", simple=True)) == dict.fromkeys(PATH, 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a -> b\nb -> c\n", {("a", "b"): 1, ("b", "c"): 1}),
        ("a -| b\nb -- c\n", {("a", "b"): 1, ("b", "c"): 1, ("c", "b"): 1}),
        ("Source,Target,Type\na,b,Directed\nb,c,Undirected\n", {("a", "b"): 1, ("b", "c"): 1, ("c", "b"): 1}),
        ("% asym unweighted\n1 2\t1\t1100000000\n1 2\t1\t1100000009\n", {(1, 2): 2}),
        ("% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 2\n", {(1, 3): 1, (1, 4): 1, (2, 4): 1}),
        ("% sym positive\n1 2\n2 1\n2 3 4\n1 2\n", {(1, 2): 3, (2, 3): 4}),
        ("0 0 0 0\n5 0 0 0\n0 0 0 0\n0 0 0 0\n", {(1, 2): 5}),
        ("0 1\n1 2\n", {(0, 1): 1, (1, 2): 1}),
        ("0 1 2.5\n", {(0, 1): 2.5}),
    ],
)
def test_what_a_table_says_of_itself_is_followed(read, text, expected):
    assert arcs(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "message", "option", "edge_count"),
    [
        ("0 1 1\n1 0 1\n1 1 0\n", "--format matrix or --format edgelist", {"format": "matrix"}, 3),
        ("1 2 1\n2 3 1\n3 4 1\n", "--format matrix or --format edgelist", {"format": "edgelist"}, 3),
        ("person,friend\nAnn,Bo\nBo,Cy\n", "--header", {"header": True}, 2),
        ("Di,Eve\nAnn,Bo\nBo,Cy\n", "--no-header", {"header": False}, 3),
        ("5 3\n1 2\n2 3\n3 4\n", "--header", {"header": True}, 3),
        ("0 1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0\n", "labels or weights", {"header": True}, 2),
        ("1 2 1082040961\n2 3 1082155839\n", "--weight none", {"weight": "none"}, 2),
        ("1 2 3 4\n2 3\n3 4\n4\n", "--format adjlist", {"format": "adjlist"}, 5),
        ("2 -1 0 0\n-2 1 0 0\n0 0 0 0\n0 0 0 0\n", "transposed Laplacian", {"entries": "weights"}, 4),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(read, text, message, option, edge_count):
    with pytest.raises(InputError, match=message):
        read(text)
    assert read(text, **option).edge_count == edge_count


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        ("# nothing\n", "empty"),
        ("source,target\n", "empty"),
        ("1 2 1\n\n2 3 nan\n", "Line 3 has NaN"),
        ("a,b,inf\nb,c,1\n", "Line 1 has an infinite"),
        ("1 2 1\n2 3 1e999\n", "Line 2 has an infinite"),
        ("a,b,oops\nb,c,1\nc,d,1\n", 'Line 1 has "oops"'),
        ("x,b,NA\nb,c,1\nc,d,1\n", 'Line 1 has "NA"'),
        ("source,target,weight\na,b,1\nb,c,\n", "Line 3 has an empty field"),
        ("a\tb\t1,234\nb\tc\t5\n", "decimals or thousands"),
        ("1,2\n#DIV/0!,3\n3,4\n", "Line 2 lacks one end"),
        (",a,b,c\n", "empty"),
        ("this is no kind of network\nat all\n", "ragged"),
        ("1,2\n2,NA\n3,NA\n", "Line 2 lacks one end"),
        ("1 2\n2 3\n3 4\n4", "Line 4 lacks one end.*truncated"),
        ("1 2\n2\n3 4\n", "Line 2 has only one field"),
        ("a,b\nb c\nc,d\nd,a\n", "Line 2 has only one field"),
        ('a,b\nb,"c\nc,d\n', "line 2 is never closed"),
        ("a b\nb c 1\nc d 1\n", "line 1 has 2 fields"),
        ("9\nu v\nv w\n", "2 edges among 3 nodes follow.*--header"),
        ("h pp a\nh pp b\nh pd c\nh pp d\n", "columns 1 and 3"),
        ("1 pp 2\n2 pp 3\n3 pp 4\n4 pp 1\n", "columns 1 and 3"),
        ("a pp b\nb pp c\n", "columns 1 and 3"),
        ("source,weight\na,1\nb,2\n", "needs a source and a target"),
        ("# Nodes: 4 Edges: 5\n1 2\n2 3\n3 4\n", "truncated"),
        ("0 1 1\n1 0\n1 1 0\n", "ragged: line 2 has 2 fields"),
        ("0 1 1\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "ragged: line 1 has 3 fields"),
        ("0 1 1\n1 0 1\n", "square.*2 rows and 3 columns"),
        ("0 1 1\n1 0 1\n1 1 0\n1 0 0\n", "square.*4 rows and 3 columns"),
        ("0 2 3 1\n2 0 1 5\n3 1 0 4\n", "square"),
        (",a,b,c\na,0,1,1\nb,1,0,1\n", "square"),
        (",x,y,z\na,0,1,1\nb,1,0,1\nc,1,1,0\n", 'no column is called "a" .line 2'),
        (MATRIX.replace("0.5", "NaN", 1), "Line 2 has NaN"),
        (MATRIX.replace("0.5", "", 1), "Line 2 has an empty cell"),
        (MATRIX.replace("2", "two", 1), 'Line 1 has "two"'),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_weights_may_be_any_column(read):
    text = "from,to,length,year\na,b,2,1990\nb,c,3,1991\n"
    assert "Ignored the edges' length, year" in read(text).notes[1]
    assert set(arcs(read(text)).values()) == {1}
    assert arcs(read(text, weight="Length")) == {("a", "b"): 2, ("b", "c"): 3}
    with pytest.raises(InputError, match=r"no .mass"):
        read(text, weight="mass")


def test_any_two_columns_may_be_the_ends(read):
    text = "Lines\nkm,head,tail\n2,b,a\n3,c,b\n"
    expected = {("a", "b"): 2, ("b", "c"): 3}
    assert arcs(read(text, ends="tail,head", weight="km", directed=True)) == expected
    assert arcs(read("x a b 2\ny b c 3\n", ends=(2, 3))) == expected
    with pytest.raises(InputError, match='no column "4" for an end'):
        read(text, ends="tail,4")


def test_region_numbers_may_stand_on_any_side(read):
    numbers = [31, 12, 47, 25]
    rows = [line.split(",") for line in MATRIX.split()]
    beside = [[number, *row] for number, row in zip(numbers, rows, strict=True)]
    expected = {(31, 12): 2, (12, 47): 0.5, (47, 25): 1}
    assert arcs(read(files.table([numbers, *rows]))) == arcs(read(files.table(beside))) == expected
    both = files.table([[0, *numbers], *beside])
    assert "--header" in files.remarks(read(both))
    assert arcs(read(both, header=True)) == expected


def test_long_identifiers_keep_every_digit(read):
    first, second = 720575940600000001, 720575940600000002
    text = f"id,pre,post,weight\n0,1,{first},0.5\n1,1,{second},0.5\n"
    assert read(text).nodes == (1, first, second)


def test_parallel_power_lines_add_up_whichever_way_they_are_written(read):
    assert arcs(read("name,bus0,bus1\nL1,a,b\nL2,b,a\nL3,b,c\n")) == {("a", "b"): 2, ("b", "c"): 1}


def test_a_directed_laplacian_in_triplets_shows_which_way_it_runs(read):
    expected = {("a", "b"): 2, ("a", "c"): 1}
    assert arcs(read("a a 0\nb a -2\nb b 2\nc a -1\nc c 1\n")) == expected
    assert arcs(read("a a 0\na b -2\nb b 2\na c -1\nc c 1\n")) == expected
    assert read("a a 0\na b -2\nb b 2\na c -1\nc c 1\n", entries="weights").weights.min() == -2


@pytest.mark.parametrize(
    "text",
    [
        "0 1 1\n1 0 1\n",
        "0.5 1.5 1 0\n1.5 0.5 1 0\n2.5 1 0 0\n",
        "31 12 47 25\n1 1 2 0\n3 1 1 5\n0 2 1 1\n2 4 3 1\n",
        "0 1 1\n1 0\n1 1 0\n",
        "a b 1\nb c\nc d 1\nd a 2\n",
    ],
)
def test_advice_that_leads_to_a_wrong_network_is_withheld(read, text):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert "--format" not in str(refusal.value)


def test_a_comment_that_says_directed_earns_a_note(read):
    assert "--directed" in read("# Directed graph\n1 2\n2 3\n3 1\n").notes[1]


def test_legacy_code_pages(read):
    assert read("Zoë,b\nb,c\n".encode("cp1252")).nodes[0] == "Zoë"
    assert read("Иван,b\nb,c\n".encode("cp1251"), encoding="cp1251").nodes[0] == "Иван"


def test_grouped_digits_are_read_where_they_can_mean_one_thing(read):
    for text in ('a,b,"1,250.5"\nb,c,0.5\n', "a;b;1.250,5\nb;c;0,5\n", "a;b;1\u00a0250,5\nb;c;0,5\n"):
        assert list(arcs(read(text)).values()) == [1250.5, 0.5]


@pytest.mark.parametrize("slip", ["ANN", "Ann.", "\uff21nn"])
def test_labels_that_look_alike_stay_apart_with_a_note(read, slip):
    network = read(f"Ann,Bo\nBo,{slip}\n")
    assert len(network) == 3 and "look alike" in network.notes[1]
