"""A script written for release 1.1.0. It prints what must not change, picking columns and facts by
name so that more can be added. Run it in an empty directory."""

import hashlib
import pickle
import warnings

import hopwalk
import numpy

warnings.simplefilter("ignore", hopwalk.HopwalkWarning)
ESTIMATE = "key estimate low high samples"
EVALUATION = "method budget alpha key truth mean nrmse"


def show(label, result, columns):
    for row in result.rows:
        cells = (row[column] for column in columns.split())
        print(f"{label}:", *(f"{cell:.12g}" if isinstance(cell, float) else cell for cell in cells))


def checksum(label, value):
    print(f"{label}:", hashlib.sha256(repr(value).encode()).hexdigest()[:16])


hopwalk.generate("ba", "edges.txt", nodes=300, edges_per_node=3, seed=2)
edges = numpy.loadtxt("edges.txt", dtype=int)
links = [(node, f"venue{node * 7 % 40}", 1 + node % 3) for node in range(300)]
places = [(f"venue{venue}", venue + 0.5, venue * 7 % 40 + 0.5) for venue in range(40)]
graph = hopwalk.convert(
    numpy.column_stack([edges, 1 + edges.sum(axis=1) % 4]), "graph", links=links, places=places,
    aux=[("venue1", "venue2")], attrs={node: 20 + node % 9 for node in range(300)},
    edge_weights={"target": 3, "links": 3}, repeats="sum", codec="zstd", shard_size="1M",
    memory="64M", threads=2, seed=7, temp_dir=".", quiet=True)
print(graph.nodes, graph.aux_nodes, graph.edges, graph.directed, graph.fingerprint)
print(graph.info(components=True).facts["target"]["largest_component"], graph.verify().warnings)
print(graph.neighbours(250), graph.neighbours("venue3", adjacency="aux-links"))
print(list(graph.ids([0, 17])), graph.numbers(["17", 4]).tolist(), graph.degrees()[:5].tolist())
checksum("matrix", graph.to_scipy("links").toarray().tolist())
print(graph.to_networkx().size(weight="weight"), pickle.loads(pickle.dumps(graph)).nodes)
print(graph.export("links.tsv", layer="links", format="edges").facts["entries"])

for keywords in [dict(), dict(method="node2vec", p=0.5, q=2, weighted=True),
                 dict(method="restart", restart=0.3, starts=[5, 9], undirected=True),
                 dict(metapath=["target", "aux"]), dict(presample=True, part=(2, 3))]:
    checksum(f"walks {keywords}", graph.walks(12, walks=30, **keywords).tolist())
checksum("batches", [batch.tolist() for batch in graph.batches(5, walks=10, batch_size=4)])
checksum("corpus", list(graph.corpus(5, walks=10, metapath="target,aux")))
print(graph.save_walks("walks.txt", 9, strategy="points", io="auto", force=True).facts["digest"])

show("exact", graph.exact(["mean-degree", "attr:value"], population="linked"), "key value")
show("function", graph.exact(function=lambda id: int(id) % 3), "key value")
for keywords in [dict(budget="500%", chains=4, burn_in=5, jump_rate=0.4, samples="samples.tsv"),
                 dict(method="bridge", alpha=2, beta=3, presample=True, population="linked"),
                 dict(method="frontier", frontier_walkers=5, budget="2k"),
                 dict(method="rrzi-vsa", venue_limit=5, draws=True, budget=500),
                 dict(queries=120, start=[1, 2], can_draw=True, within=0.01),
                 dict(queries=120, can_map=True, venue_limit=10)]:
    show(f"estimate {keywords}", graph.estimate("mean-degree", **keywords), ESTIMATE)
show("evaluate", graph.evaluate("mean-degree", method=["rw", "rwwj"], budget=[100, "50%"],
                                alpha=[1, 2], runs=5, chains=2, presample=True), EVALUATION)
show("rehearsed", graph.evaluate("mean-degree", method="frame,bridge", queries=[50, 90], start=1,
                                 runs=4), EVALUATION)
print(len(graph.estimate("shares:value", budget=1000).to_pandas()))

for keywords in [dict(method="snowball", fanout=2, start=7, codec="zstd"),
                 dict(method="forest-fire", burn_probability=0.4),
                 dict(method="bridge", chains=2, jump_rate=0.5, beta=1)]:
    with graph.sample(nodes="10%", **keywords) as part:
        print(part.fingerprint, f"{part.result.facts['degree_ks']:.12g}")


class Site:
    def target(self, id):
        return {"neighbours": graph.neighbours(id), "links": [links[int(id)][1]],
                "attributes": {"age": 20 + int(id) % 9}}

    def aux(self, id):
        return {"links": graph.neighbours(id, adjacency="aux-links")}

    def draw(self, random):
        return {"id": f"venue{random % 40}", "of": 40}

    def map(self, box, limit):
        return {"venues": [{"id": id, "latitude": y, "longitude": x} for id, y, x in places
                           if box[0] <= y <= box[2] and box[1] <= x <= box[3]][:limit]}


for keywords in [dict(journal="journal", no_sync=True, rate="1e9/s"), dict(can_draw=True),
                 dict(region=[0, 0, 40, 40], venue_limit=10, within=0.01),
                 dict(method="bridge", chains=2, burn_in=1, alpha=1, beta=2, population="linked")]:
    result = hopwalk.crawl(Site(), "mean-degree,attr:age", start=1, queries=80, seed=3, **keywords)
    show(f"crawl {keywords}", result, ESTIMATE)
print(hopwalk.crawl("false", "mean-degree", start=1, queries=80, seed=3, journal="journal",
                    timeout=5).facts["asked"])

for call in [lambda: hopwalk.open("nowhere"), lambda: graph.neighbours("nobody"),
             lambda: graph.estimate("none"), lambda: graph.estimate("degree", jump_rate=2),
             lambda: graph.estimate("degree", chains=0), lambda: graph.walks(5, lenght=5),
             lambda: graph.estimate("degree", fanout=2), lambda: graph.estimate("attr:none"),
             lambda: graph.sample("graph", method="nodes", nodes=5),
             lambda: hopwalk.convert("nowhere.txt"),
             lambda: hopwalk.crawl("false", "degree", start=1, queries=50)]:
    try:
        call()
        print("no error")
    except (hopwalk.Error, TypeError) as error:
        print(type(error).__name__)
