"""OMX files that h5py and PyTables write for chainflow to read, and the other way round."""
import csv
import gzip
import os
import subprocess
import warnings
import zlib

import h5py
import numpy as np
import tables

warnings.simplefilter("ignore", tables.NaturalNameWarning)
RANDOM = np.random.default_rng(1)


def run(*arguments, code=0):
    done = subprocess.run(["chainflow", *arguments], capture_output=True, text=True)
    assert done.returncode == code, (arguments, done.returncode, done.stderr)
    assert "HDF5-DIAG" not in done.stderr, done.stderr
    return done.stderr


def refused(text, *arguments):
    message = run("check", "ring.cfm", "--demand", *arguments, code=2)
    assert text in message, (text, message)


def write_ring(path, ids, more=""):
    """A one-way ring. Its links take 1, 2, ... and a seventh, so that their sums have many bits."""
    with open(path, "w", encoding="utf-8") as file:
        file.write("[model]\ncost = bpr\ncapacity = 1e9\n[links]\nid,from,to,time\n")
        for i, node in enumerate(ids):
            file.write(f"{i},{node},{ids[(i + 1) % len(ids)]},{i + 8 / 7}\n")
        file.write(more)


def write(matrices, lookups=(), path="in.omx", **options):
    with h5py.File(path, "w") as file:
        for name, cells in matrices.items():
            file.create_dataset("data/" + name, data=cells, **options)
        for name, ids in dict(lookups).items():
            file["lookup/" + name] = ids


def demands(*arguments, model="ring.cfm"):
    """As chainflow has read them, by class, origin and destination."""
    run("convert", model, "read.cfm", "--demand", *arguments)
    with open("read.cfm", encoding="utf-8") as file:
        rows = csv.DictReader(file.read().split("[demands]\n")[1].splitlines())
    return {(row.get("class", ""), row["from"], row["to"]): float(row["amount"]) for row in rows}


def listed(cells, ids, name=""):
    return {(name, str(ids[i]), str(ids[j])): float(cells[i, j]) for i, j in np.argwhere(cells)}


IDS = list(range(1, 8))
TRIPS = RANDOM.integers(0, 100, (7, 7)).astype(float)
write_ring("ring.cfm", IDS)
write_ring("classes.cfm", IDS, "[classes]\nid,pce\ncar,1\ntruck,2\n")


def every_type_and_layout_is_read():
    packed = {"compression": "gzip", "shuffle": True}
    for dtype, options in [
        ("<f8", {"chunks": (3, 7), **packed}), (">f8", {"chunks": (2, 3), **packed}),
        ("f4", {"chunks": (7, 1), **packed}), ("f2", {"chunks": (4, 4), "compression": "gzip"}),
        ("longdouble", {"chunks": (4, 4), "shuffle": True}), ("u1", {}),
        (">i2", {"chunks": (5, 5)}),
        ("i8", {"fletcher32": True, **packed}), ("u4", {"scaleoffset": 0}),
    ]:
        write({"am": TRIPS.astype(dtype)}, **options)
        assert demands("in.omx") == listed(TRIPS, IDS), (dtype, options)
    with tables.open_file("in.omx", "w", filters=tables.Filters(1, "zlib", True)) as file:
        file.create_carray("/data", "am", obj=TRIPS / 7, createparents=True)
    with open("in.omx", "rb") as plain, gzip.open("packed", "wb") as copy:
        copy.write(plain.read())
    assert demands("in.omx", "--demand", "packed") == listed(2 * TRIPS / 7, IDS)

    with h5py.File("in.omx", "w", userblock_size=1024, libver="latest") as file:
        matrix = file.create_dataset("data/am", (7, 7), "f8", chunks=(2, 4), fillvalue=3, **packed)
        matrix[0:2, 0:4] = -1
        matrix.attrs["NA"] = -1
        matrix.id.write_direct_chunk((2, 0), np.full((2, 4), 5.0).tobytes(), filter_mask=3)
        cells = np.maximum(matrix[...], 0)
    assert demands("in.omx") == listed(cells, IDS)


def lookups_name_the_zones():
    ids = IDS[::-1]
    texts = [str(node) for node in ids]
    for lookup in [np.array(ids, ">u2"), np.array(ids, "f4"), np.array(texts, "S3"),
                   np.array(texts, h5py.string_dtype())]:
        write({"am": TRIPS}, {"taz": lookup})
        assert demands("in.omx") == listed(TRIPS, ids), lookup
    write({"am": TRIPS}, {"taz": ids, "district": [1, 1, 2, 2, 3, 3, 3]})
    refused("several lookups (district, taz); set omx_lookup", "in.omx")
    refused("no lookup 'no'", "in.omx", "--set", "omx_lookup=no")
    refused("has the zone '1' twice", "in.omx", "--set", "omx_lookup=district")
    assert demands("in.omx", "--set", "omx_lookup=TAZ") == listed(TRIPS, ids)
    assert demands("in.omx", "--set", "omx_lookup=none") == listed(TRIPS, IDS)
    write({"am": TRIPS}, {"taz": ids[1:]})
    refused("has 6 zones, and the matrices have 7", "in.omx")

    cells = np.pad(TRIPS, (0, 1))
    write({"am": cells})
    assert demands("in.omx") == listed(TRIPS, IDS)
    cells[1, 7] = 2
    write({"am": cells})
    refused("(row 2, column 8), but the network has no zone '8'", "in.omx")


def classes_take_their_matrices():
    write({"Car": TRIPS, "truck": TRIPS.T, "bus": 2 * TRIPS})
    refused("several matrices (Car, bus, truck); choose one as FILE#MATRIX", "in.omx")
    refused("no matrix 'van'; it has Car, bus, truck", "in.omx#van")
    assert demands("in.omx#bus") == listed(2 * TRIPS, IDS)
    assert "not read: bus" in run("check", "classes.cfm", "--demand", "in.omx")
    assert demands("in.omx", model="classes.cfm") == {
        **listed(TRIPS, IDS, "car"), **listed(TRIPS.T, IDS, "truck")}
    assert demands("truck=in.omx#bus", "--demand", "truck=in.omx", model="classes.cfm") == listed(
        2 * TRIPS + TRIPS.T, IDS, "truck")


def bad_cells_and_shapes_are_refused():
    for value, text in [(np.nan, "NaN"), (-2, "-2"), (np.inf, "inf")]:
        cells = TRIPS.copy()
        cells[2, 4] = value
        write({"am": cells})
        refused(f"in.omx: the matrix 'am' has {text} from the zone '3' to '5'", "in.omx")
    for cells, text in [(TRIPS[:3], "is 3 by 7"), (TRIPS[0], "has 1 dimension"),
                        (TRIPS.astype("S4"), "does not hold numbers")]:
        write({"am": cells})
        refused(text, "in.omx")
    for zones, chunk, text in [(10**9, 100, "past the limit of"), (40000, 100, "only 7 nodes"),
                               (4000, 1, "chunks; save it"), (7, 20000, "chunks far larger")]:
        with h5py.File("in.omx", "w") as file:
            file.create_dataset("data/am", (zones, zones), "f8", chunks=(chunk, chunk),
                                maxshape=(None, None))
        refused(text, "in.omx")
    for size in [8, 10**6]:
        write({"am": TRIPS}, chunks=(7, 7), compression="gzip")
        with h5py.File("in.omx", "r+") as file:
            file["data/am"].id.write_direct_chunk((0, 0), zlib.compress(bytes(size)))
        refused("the matrix 'am' is damaged", "in.omx")
    os.truncate("in.omx", 1000)
    refused("cut short", "in.omx")
    write({})
    refused("no matrix in /data", "in.omx")


def other_files_are_not_reached():
    write({"am": TRIPS}, {"taz": IDS}, "other.omx")
    for name in ["data", "data/am", "lookup/taz"]:
        write({"am": TRIPS} if "lookup" in name else {})
        with h5py.File("in.omx", "r+") as file:
            file["far"] = h5py.ExternalLink("other.omx", name)
            file[name] = h5py.SoftLink("/far")
        refused("is an external link", "in.omx")
    open("cells.bin", "wb").close()
    write({"am": TRIPS}, external=[("cells.bin", 0, TRIPS.nbytes)])
    refused("has external storage", "in.omx")
    layout = h5py.VirtualLayout((7, 7), "f8")
    layout[...] = h5py.VirtualSource("other.omx", "data/am", (7, 7))
    with h5py.File("in.omx", "w") as file:
        file.create_group("data").create_virtual_dataset("am", layout)
    refused("is a virtual data set", "in.omx")
    write({"am": TRIPS}, compression="lzf")
    refused("filter plugin 32000, lzf", "in.omx")


def missing_cells_hold_no_trips():
    for dtype, mark in [("f8", np.nan), ("f4", 9999.99), ("f2", 999.9), (">f4", -1e30),
                        ("f4", np.inf), ("i2", -1), ("f8", np.float32(9999.99))]:
        for holder in ("data/trips", "/"):
            cells = TRIPS.astype(dtype)
            cells[1, 2] = mark
            write({"trips": cells})
            with h5py.File("in.omx", "a") as file:
                file[holder].attrs["NA"] = mark
            cells[1, 2] = 0
            assert demands("in.omx") == listed(cells, IDS), (dtype, mark, holder)


def a_newer_form_is_not_called_damaged():
    """HDF5 2.0 writes version 5 of the message that gives an array's layout."""
    write({"trips": TRIPS})
    with h5py.File("in.omx") as file:
        layout = b"\3\1" + file["data/trips"].id.get_offset().to_bytes(8, "little")
    with open("in.omx", "r+b") as file:
        file.seek(file.read().index(layout))
        file.write(b"\x7f")
    refused("seems newer than HDF5", "in.omx")


def written(path):
    """The zones and matrices, which both libraries must find alike and as OMX prescribes."""
    with h5py.File(path) as file, tables.open_file(path) as other:
        zones, matrices = file["lookup/zone"][...], {k: v[...] for k, v in file["data"].items()}
        assert file.attrs["OMX_VERSION"] == other.root._v_attrs.OMX_VERSION == b"0.2"
        assert file.attrs["SHAPE"].dtype == "i4" and list(file.attrs["SHAPE"]) == [len(zones)] * 2
        assert list(other.root.lookup.zone.read()) == list(zones)
        arrays = other.list_nodes("/data", "CArray")
        assert sorted(array.name for array in arrays) == sorted(matrices)
        for array in arrays:
            assert (array.filters.complib, array.filters.shuffle) == ("zlib", True)
            assert np.array_equal(array.read(), matrices[array.name])
    return zones, matrices


def trips_are_written():
    for ids in [IDS, [node * 10**10 for node in IDS], ["Zürich", "007", *"abcde"]]:
        write_ring("named.cfm", ids, "[classes]\nid\ncar\ntruck\n[demands]\nclass,from,to,amount\n"
                   + "".join(f"truck,{o},{d},{trips}\n" * 2
                             for (_, o, d), trips in listed(TRIPS, ids).items()))
        run("convert", "named.cfm", "out.omx")
        zones, matrices = written("out.omx")
        assert [zone.decode() if isinstance(zone, bytes) else zone for zone in zones] == ids
        assert not matrices["car"].any() and np.array_equal(matrices["truck"], 2 * TRIPS)
        write_ring("named.cfm", ids, "[classes]\nid\ncar\ntruck\n")
        assert demands("out.omx", model="named.cfm") == listed(2 * TRIPS, ids, "truck")


def skims_are_written():
    count = 200
    ids = list(range(count, 0, -1))
    write_ring("large.cfm", ids, f"out,1,{count + 1},1\n[classes]\nid\ncar\ntruck\n")
    run("skim", "large.cfm", "--set", "zone=true", "--skim", "time", "--skim", "cost",
        "--skim-format", "omx", "-o", "out")
    zones, matrices = written("out/skims.omx")
    assert list(zones) == list(range(1, count + 2)) and zones.dtype == "i4"
    assert sorted(matrices) == ["cost:car", "cost:truck", "time:car", "time:truck"]
    times = np.arange(count) + 8 / 7
    along = (np.cumsum(times) - times)[::-1]
    for cells in matrices.values():
        assert np.allclose(cells[:-1, :-1], (along - along[:, None]) % times.sum(), rtol=1e-12)
        assert np.all(cells[-1, :-1] == np.inf) and cells[-1, -1] == 0


every_type_and_layout_is_read()
lookups_name_the_zones()
classes_take_their_matrices()
bad_cells_and_shapes_are_refused()
other_files_are_not_reached()
missing_cells_hold_no_trips()
a_newer_form_is_not_called_damaged()
trips_are_written()
skims_are_written()
