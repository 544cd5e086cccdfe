"""Saves one generated graph in every way that NumPy and SciPy can, and some damaged files."""
import io
import pathlib
import zipfile

import numpy
import scipy.sparse

# More rows than one batch holds, without repeats, and with nodes 0 to 199 all in use.
random = numpy.random.default_rng(1)
edges = numpy.column_stack(divmod(random.choice(200 * 200, 20000, replace=False), 200))
weighted = numpy.column_stack([edges, random.integers(1, 99, len(edges)) / 4])
numpy.savetxt("edges.txt", weighted, "%g")
pathlib.Path("nodes.txt").write_text("200\n201\n")
for folder in "plain", "weighted", "sparse", "damaged":
    pathlib.Path(folder).mkdir()

for number, dtype in enumerate("<i8 >i8 <u4 >i2 u1 <f8 >f4 <f2 >U3 S3".split()):
    array = edges.T if number % 2 else edges
    numpy.save(f"plain/{number}.npy", array.astype(dtype, order="CF"[number // 2 % 2]))
for order in "CF":
    for turn, array in enumerate([weighted, weighted.T]):
        numpy.save(f"weighted/{order}-{turn}.npy", array.copy(order))
with open("plain/version-3.npy", "wb") as file:
    numpy.lib.format.write_array(file, edges, (3, 0))

matrix = scipy.sparse.coo_matrix((weighted[:, 2], edges.T), shape=(202, 202))
for form in "csr", "csc", "coo":
    scipy.sparse.save_npz(f"sparse/{form}.npz", matrix.asformat(form), compressed=form != "csc")
scipy.sparse.save_npz("bsr.npz", matrix.tobsr())
scipy.sparse.save_npz("dia.npz", scipy.sparse.eye(3))
scipy.sparse.save_npz("wide.npz", scipy.sparse.csr_matrix([[0, 1, 0], [0, 0, -2]]))
scipy.sparse.save_npz("zero.npz", scipy.sparse.coo_matrix(([0, 3], ([0, 1], [1, 2])), (3, 3)))
numpy.savez("named.npz", edge_index=edges.T, x=numpy.zeros(3))
numpy.save("square.npy", [[0, 1], [2, 3]])
numpy.save("adjacency.npy", numpy.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]], bool))
numpy.save("names.npy", [["ann", "Zoë"], ["Zoë", "李"], ["李", "bo"]])
numpy.save("list.npy", [7, 8, 9, 10])
numpy.save("objects.npy", numpy.array([[1, "a"]], object))
numpy.save("cube.npy", numpy.zeros((2, 2, 2)))
numpy.save("complex.npy", numpy.zeros((3, 2), complex))


def saved(array):
    file = io.BytesIO()
    numpy.save(file, array)
    return file.getvalue()


def with_shape(array, shape):
    """The array's file, under a header that states another shape."""
    stated = repr(array.shape).encode() + b", }"
    return saved(array).replace(stated.ljust(40), (repr(shape).encode() + b", }").ljust(40))


def damage(name, **changes):
    members = {"indices": [1, 2], "indptr": [0, 1, 2, 2], "format": b"csr", "shape": [3, 3],
               "data": [1, 1], **changes}
    with zipfile.ZipFile(f"damaged/{name}.npz", "w") as archive:
        for member, value in members.items():
            is_file = isinstance(value, bytes) and value.startswith(b"\x93")
            archive.writestr(member + ".npy", value if is_file else saved(value))


damage("index", indices=[1, 3])
damage("negative", indices=[1, -1])
damage("start", indptr=[1, 1, 2, 2])
damage("past", indptr=[0, 1, 9, 9])
damage("falling", indptr=[0, 2, 1, 2])
damage("early", indptr=[0, 1, 1, 1])
damage("shape", shape=[10**15, 10**15])
damage("long", **{member: with_shape(numpy.array([1, 2]), (10**15,))
                  for member in ("indices", "data")})
whole = pathlib.Path("sparse/csc.npz").read_bytes()
small = edges[:5]
for name, content in {
        "cut.npz": whole[:len(whole) // 2],
        "flipped.npz": whole[:-2000] + bytes([whole[-2000] ^ 1]) + whole[-1999:],
        "rows.npy": with_shape(small, (10**15, 2)),
        "columns.npy": with_shape(small, (2, 10**15)),
        "overflow.npy": with_shape(small, (2**59, 2**5)),
        "fewer.npy": with_shape(small, (4, 2)),
        "cut.npy": saved(edges.T.copy())[:-1],
        "header.npy": saved(small)[:40],
        "length.npy": saved(small)[:8] + b"\xff\xff" + saved(small)[10:]}.items():
    pathlib.Path("damaged", name).write_bytes(content)
