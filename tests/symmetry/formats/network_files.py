"""Writers of every format, made apart from the readers."""

import csv
import io
import json
import re
import zipfile

import h5py
import igraph
import networkx as nx
import numpy as np
import openpyxl
import scipy.io
from scipy import sparse

NAMES = ["Zoë", "Ann Lee", "O'Neil", "b", "Smith, J.", "x7", "Ünal", "Eve", "Bo", "Kim", "Raj", "Li"]


def remarks(network):
    """The notes after the first, as one text."""
    return " ".join(network.notes[1:])


def layer_arcs(network):
    """`arcs` for each layer."""
    return {name: arcs(network, layer) for name, layer in network.layers.items()}


def arcs(network, layer=None):
    """Each weight by the labels of its tail and head. An undirected edge is given once, from its earlier node."""
    layer = layer or network
    weights = (layer.weights if layer.directed else sparse.tril(layer.weights)).tocoo()
    triples = zip(weights.col, weights.row, weights.data, strict=True)
    return {(network.nodes[tail], network.nodes[head]): float(weight) for tail, head, weight in triples}


def random_weights(seed, *, directed=False, weighted=True):
    """A connected W on 5 to 12 nodes."""
    rng = np.random.default_rng(seed)
    size = rng.integers(5, 13)
    present = (rng.random((size, size)) < 0.3) | np.eye(size, k=1, dtype=bool)
    weights = present * (rng.choice([1, 2, 0.5, -3, 1e-3, 1 / 3], (size, size)) if weighted else 1.0)
    np.fill_diagonal(weights, 0)
    weights = weights if directed else np.triu(weights) + np.triu(weights).T
    order = rng.permutation(size)
    return weights[np.ix_(order, order)] + 0.0


def is_directed(weights):
    return not np.array_equal(weights, weights.T)


def triples(weights):
    """Tail, head and weight of each edge, with nodes from 1."""
    listed = weights if is_directed(weights) else np.tril(weights)
    return [(int(j) + 1, int(i) + 1, float(weights[i, j])) for i, j in np.argwhere(listed)]


def graph(weights):
    result = nx.DiGraph() if is_directed(weights) else nx.Graph()
    result.add_nodes_from(range(1, len(weights) + 1))
    result.add_weighted_edges_from(triples(weights))
    return result


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def saved(write, *arguments, **options):
    stream = io.BytesIO()
    write(stream, *arguments, **options)
    return undated(stream.getvalue())


def undated(data):
    """A MATLAB file or a zip archive without its time stamps, so that seeded damage is the same on every run."""
    if data.startswith(b"MATLAB"):
        return b"MATLAB 5.0 MAT-file".ljust(116) + data[116:]
    if not data.startswith(b"PK\x03\x04"):
        return data
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        for member in source.infolist():
            content = re.sub(rb"\d{4}-\d\d-\d\dT[\d:]{8}", b"2000-01-01T00:00:00", source.read(member))
            target.writestr(zipfile.ZipInfo(member.filename), content, member.compress_type)
    return stream.getvalue()


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def open_document(body):
    """An .ods workbook with one sheet, given the XML of its rows."""
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    content = (
        f'<office:document-content xmlns:office="{urn}:office:1.0" xmlns:table="{urn}:table:1.0"><office:body>'
        f'<office:spreadsheet><table:table table:name="one">{body}</table:table></office:spreadsheet>'
        "</office:body></office:document-content>"
    )
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    return zipped(**parts, **{"META-INF/manifest.xml": "<manifest/>"})


def ods(weights):
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    rows = ("".join(map(cell.format, row)) for row in weights.tolist())
    return open_document("".join(f"<table:table-row>{row}</table:table-row>" for row in rows))


def matlab_hdf5(fill):
    """A MATLAB 7.3 file, whose variables ``fill`` writes into the HDF5 file that it is given."""
    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        fill(file)
    return b"MATLAB 7.3 MAT-file".ljust(512) + stream.getvalue()[512:]


def sparse_hdf5(weights):
    def fill(file):
        matrix = sparse.csc_array(weights)
        group = file.create_group("W")
        group.attrs["MATLAB_sparse"] = len(weights)
        group.update(data=matrix.data, ir=matrix.indices.astype("u8"), jc=matrix.indptr.astype("u8"))

    return matlab_hdf5(fill)


def dot(weights):
    kind, sign = ("digraph", "->") if is_directed(weights) else ("graph", "--")
    edges = (f'  {tail} {sign} "{head}" [weight="{weight}"];\n' for tail, head, weight in triples(weights))
    return f"{kind} G {{\n{''.join(edges)}}}\n"


def node_link(weights):
    return json.dumps(nx.node_link_data(graph(weights), edges="links"), indent=1)


def virtual_brain(weights):
    centres = lines((number + 1, 0.5, 1, -2) for number in range(len(weights)))
    return zipped(**{"brain/weights.txt": lines(weights), "brain/centres.txt": centres})


def netzschleuder(weights):
    edges = table((tail - 1, head - 1, weight) for tail, head, weight in triples(weights))
    nodes = table((node, node + 1, "array([0.5, 1.5])") for node in range(len(weights)))
    properties = f"# prop_name, value\ndirected,{is_directed(weights)}\n"
    members = {"edges.csv": "# source, target, weight\n" + edges, "nodes.csv": "# index, name, _pos\n" + nodes}
    return zipped(**members, **{"gprops.csv": properties})


def matpower(weights):
    buses = lines((bus + 1, 1, *[0] * 11, ";") for bus in range(len(weights)))
    branches = lines((*edge[:2], 0, 0.1, *[0] * 6, 1, -360, 360, ";") for edge in triples(weights))
    return f"function mpc = case\nmpc.bus = [\n{buses}];\nmpc.branch = [\n{branches}];\n"


def by_networkx(write, **options):
    return lambda weights: saved(lambda stream: write(graph(weights), stream, **options))


def by_igraph(kind, folder, weights):
    made = igraph.Graph.Weighted_Adjacency(weights.T, mode="directed" if is_directed(weights) else "undirected")
    made.vs["name"] = [f"node_{number}" for number in range(len(weights))]
    made.write(str(folder / "by_igraph"), format=kind)
    return (folder / "by_igraph").read_bytes()


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def labelled(weights, corner=("",), labels=None):
    labels = labels or range(1, len(weights) + 1)
    return [[*corner, *labels], *([label, *row] for label, row in zip(labels, weights.tolist(), strict=True))]


def indexed(weights, header):
    return [header, *([number, *edge] for number, edge in enumerate(triples(weights), 1))]


def metis(weights):
    rows = [[x for j in np.flatnonzero(row) for x in (j + 1, row[j])] for row in weights]
    return lines([(len(weights), len(triples(weights)), "001"), *rows])


def dimacs(weights):
    edges = [("a" if is_directed(weights) else "e", *edge) for edge in triples(weights)]
    return lines([("c", "a comment"), ("p", "sp", len(weights), len(edges)), *edges])


def konect(weights):
    size, edges = len(weights), triples(weights)
    header = [("%", "asym" if is_directed(weights) else "sym", "signed"), ("%", len(edges), size, size)]
    return lines([*header, *((*edge, 1_200_000_000 + n) for n, edge in enumerate(edges))])


def pajek_lists(weights):
    rows = [(j + 1, *np.flatnonzero(column) + 1) for j, column in enumerate(weights.T)]
    return lines([("*Vertices", len(weights)), ("*Arcslist" if is_directed(weights) else "*Edgeslist",), *rows])


# Each writes nodes that are numbered from 1. The lists do not say that they are directed.
LISTS = {
    "spaces": lambda w: lines(triples(w)),
    "tabs": lambda w: table(triples(w), delimiter="\t"),
    "csv": lambda w: table([("Source", "Target", "Weight"), *triples(w)]),
    "csv with unknown names": lambda w: table([("person", "friend", "calls"), *triples(w)]),
    "csv in another order": lambda w: table([("weight", "to", "from"), *(edge[::-1] for edge in triples(w))]),
    "decimal commas": lambda w: table(triples(w), delimiter=";").replace(".", ","),
    "decimal commas between spaces": lambda w: lines(triples(w)).replace(".", ","),
    "R write.csv": lambda w: table(indexed(w, ["", "V1", "V2", "V3"]), quoting=csv.QUOTE_NONNUMERIC),
    "R write.table": lambda w: table(indexed(w, ["from", "to", "weight"]), delimiter=" ", quoting=csv.QUOTE_NONNUMERIC),
    "pandas": lambda w: table(indexed(w, ["", "source", "target", "weight"])),
    "savetxt list": lambda w: saved(np.savetxt, triples(w), header="u v weight"),
    "write_edgelist": by_networkx(nx.write_edgelist),
    "write_edgelist with commas": by_networkx(nx.write_edgelist, delimiter=","),
    "xlsx list": lambda w: workbook(Edges=[("From", "To", "Weight"), *triples(w)]),
}
DECLARING = {
    "savetxt": lambda w: saved(np.savetxt, w),
    "matrix csv": lambda w: table(w.tolist()),
    "printed list": lambda w: str(w.tolist()),
    "labelled": lambda w: table(labelled(w)),
    "labelled with a corner": lambda w: table(labelled(w, ["node"]), delimiter="\t"),
    "labelled with no corner": lambda w: lines(labelled(w, [])),
    "header only": lambda w: table([range(1, len(w) + 1), *w.tolist()]),
    "index only": lambda w: table(labelled(w)[1:]),
    "R matrix": lambda w: table([["", *(f"V{n + 1}" for n in range(len(w)))], *labelled(w)[1:]]),
    "xlsx matrix": lambda w: workbook(Sheet1=labelled(w, [None])),
    "mtx": lambda w: saved(scipy.io.mmwrite, sparse.coo_array(w)),
    "mtx array": lambda w: saved(scipy.io.mmwrite, w),
    "gml": by_networkx(nx.write_gml),
    "graphml": by_networkx(nx.write_graphml),
    "gexf": by_networkx(nx.write_gexf),
    "pajek": by_networkx(nx.write_pajek),
    "pajek matrix": lambda w: lines([("*Vertices", len(w)), ("*Matrix",), *w.T]),
    "dot": dot,
    "node-link": node_link,
    "adjacency json": lambda w: json.dumps(nx.adjacency_data(graph(w))),
    "cytoscape": lambda w: json.dumps(nx.cytoscape_data(graph(w))),
    "ods": ods,
    "mat 7.3": lambda w: matlab_hdf5(lambda file: file.update(W=w.T)),
    "sparse mat 7.3": sparse_hdf5,
    "virtual brain": virtual_brain,
    "netzschleuder": netzschleuder,
    "dimacs": dimacs,
    "konect": konect,
    "mat": lambda w: saved(scipy.io.savemat, {"W": w, "n": len(w)}, do_compression=True),
    "suitesparse": lambda w: saved(scipy.io.savemat, {"Problem": {"A": sparse.csc_array(w), "id": 7, "name": "x/y"}}),
    "npy": lambda w: saved(np.save, w),
    "npz": lambda w: saved(np.savez_compressed, w),
    "save_npz": lambda w: saved(sparse.save_npz, sparse.csc_array(w)),
}
UNDIRECTED = {"metis": metis}
UNWEIGHTED = {
    "graph6": by_networkx(nx.write_graph6, header=False),
    "sparse6": by_networkx(nx.write_sparse6),
    "pairs": lambda w: lines(edge[:2] for edge in triples(w)),
    "pajek lists": pajek_lists,
    "matpower": matpower,
}
BINARY = re.compile("xlsx|ods|np[yz]|suitesparse|mat$|7.3|virtual brain|netzschleuder")
WRITERS = LISTS | DECLARING | UNDIRECTED | UNWEIGHTED
