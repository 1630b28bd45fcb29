"""Fields as netCDF4-python, xarray and h5py write them are read as those writers meant."""

import h5py
import numpy as np
import pytest

netCDF4 = pytest.importorskip("netCDF4")
xarray = pytest.importorskip("xarray")

CASE = """
    grid = { x = [0, 1], y = [0, 2], cells = [2, 2] }
    equation = { type = "heat" }
    initial = { u = "k" }
    boundary = { all = "neumann" }
    time = { dt = 0.001, steps = 0 }
    data = { k = { file = "k.nc", dataset = "k" } }
"""
X, Y = np.array([0, 0.5, 1]), np.array([0.0, 1, 2])
K = 10 + 4 * X + 10 * Y[:, None]  # square, and unlike its transpose
ENGINES = ["netcdf4", "h5netcdf"]


@pytest.fixture
def path(courant):
    courant.write_case(CASE)
    return courant.directory / "k.nc"


def assert_read(courant, expected=K, settings=(), warning=None):
    message = courant.run("case.toml", "--force", settings=settings).stderr
    np.testing.assert_allclose(courant.fields()["u"], expected, rtol=1e-6)
    assert warning in message if warning else not message


def refusal(courant, settings=(), **options):
    return courant.run("case.toml", "--force", settings=settings, status=2, **options).stderr


def write_netcdf(path, values, attributes=(), form="NETCDF4", **options):
    """`values` are stored as they are, but for a mask."""
    with netCDF4.Dataset(path, "w", format=form) as file:
        for name, positions in {"x": X, "y": Y}.items():
            file.createDimension(name, 3)
            file.createVariable(name, "f8", name)[:] = positions
        field = file.createVariable("k", values.dtype, ("y", "x"), **options)
        field[:] = values
        field.setncatts(dict(attributes))


def write_hdf5(path, values, attributes=(), labels=("y", "x"), **options):
    with h5py.File(path, "w") as file:
        file["x"], file["y"] = X, Y
        field = file.create_dataset("k", data=values, **options)
        field.attrs.update(attributes)
        for dimension, label in zip(field.dims, labels):
            dimension.label = label


def with_corner(value, dtype):
    """K with another value at x = 1, y = 2."""
    values = K.astype(dtype)
    values[2, 2] = value
    return values


def assert_corner_is_missing(courant, cause):
    message = refusal(courant)
    assert '"k" in k.nc is NaN at x = 1, y = 2' in message and cause in message


@pytest.mark.parametrize("dtype, fill", [
    *((dtype, None) for dtype in ["f4", "f8", "i2", "u2", "i4", "u4", "i8", "u8"]), ("i2", False)])
def test_a_masked_value_is_missing(courant, path, dtype, fill):
    write_netcdf(path, np.ma.array(K.astype(dtype), mask=K == K[2, 2]), fill_value=fill)
    assert_corner_is_missing(courant, "default fill value")


def test_a_missing_value_harms_only_a_run_that_needs_it(courant, path):
    write_netcdf(path, np.ma.array(K, mask=K == K[2, 2]))
    assert "x = 1, y = 2" in refusal(courant, ranks=2, settings=["grid.cells=8"])
    assert_read(courant, 10 + 4 * X + 5 * Y[:, None], ["grid.y=[0,1]"])
    assert_read(courant, with_corner(0, "f8"), ["initial.u=if(x + y < 3, k, 0)"])


def test_a_missing_diffusivity_is_traced_to_its_file(courant, path):
    write_netcdf(path, np.ma.array(K, mask=K == K[1, 1]))
    message = refusal(courant, ["initial.u=1", "equation.diffusivity=k", "time.steps=1"])
    assert '"k" in k.nc is NaN at x = 0.5, y = 1' in message and "negative" not in message


def test_a_scheme_that_fails_on_a_missing_value_points_to_it(courant, path):
    write_netcdf(path, np.ma.array(K, mask=K == K[2, 2]))
    settings = ['equation={ type = "conservation-law", flux = ["k*u", 0] }', "grid.cells=16",
                "initial.u=1", "boundary.all=outflow", "time.steps=1"]
    failure = courant.run("case.toml", settings=settings, ranks=2, status=None)
    assert failure.returncode in (2, 3) and '"k" in k.nc is NaN at x = 1, y = 2' in failure.stderr


PACKED = {"scale_factor": 0.5, "add_offset": 100.0}


@pytest.mark.parametrize("dtype, value, attributes, cause", [
    ("f4", -999.9, {"missing_value": -999.9}, "missing_value"),
    ("f8", 1e20, {"missing_value": np.float32(1e20)}, "missing_value"),
    ("f2", -999.9, {"missing_value": -999.9}, "missing_value"),
    ("i2", -2, {"missing_value": [-1, -2]}, "missing_value"),
    ("f4", -9, {"missing_value": "-9"}, "missing_value"),
    ("i2", -2198, {"missing_value": -999.0, **PACKED}, "missing_value when unpacked"),
    ("f4", 101, {"valid_range": [0, 100]}, "valid_range"),
    ("f4", -1, {"valid_min": 0}, "valid_min"),
    ("i2", 51, {"valid_max": np.int16(50), **PACKED}, "valid_max"),
    ("i2", 51, {"valid_range": [100.0, 125.0], **PACKED}, "valid_range"),
    ("i2", 51, {"valid_min": 75.0, **PACKED, "scale_factor": -0.5}, "valid_min"),
    ("i1", -1, {"_Unsigned": "true", "_FillValue": np.int8(-1)}, "255 is its _FillValue"),
    ("i1", -5, {"_Unsigned": "true", "valid_range": np.int8([0, -6])}, "251 is beyond"),
])
def test_attributes_mark_values_as_missing(courant, path, dtype, value, attributes, cause):
    write_hdf5(path, with_corner(value, dtype), attributes)
    assert_corner_is_missing(courant, cause)


@pytest.mark.parametrize("write, dtype, value, options, meant", [
    (write_netcdf, "i1", -56, {"attributes": {"_Unsigned": "true"}}, 200),
    (write_netcdf, "i2", -2, {"attributes": {"_Unsigned": "true"}}, 65534),
    (write_netcdf, "u1", 200, {"attributes": {"_Unsigned": "false"}}, -56),
    (write_netcdf, "i2", -32767, {"fill_value": -9}, -32767),
    (write_hdf5, "i1", -56, {"attributes": {"valid_range": np.int16([0, 255])}}, 200),
    (write_hdf5, "f4", 40.2, {"attributes": {"valid_max": 40.2}}, 40.2),
    (write_hdf5, "u2", 65535, {}, 65535),
    (write_hdf5, "f8", 0, {"fillvalue": 0}, 0),
])
def test_numbers_keep_their_meaning(courant, path, write, dtype, value, options, meant):
    write(path, with_corner(value, dtype), **options)
    assert_read(courant, with_corner(meant, "f8"))


def test_bytes_have_no_default_fill_value(courant, path):
    write_netcdf(path, with_corner(255, "u1"))
    assert_read(courant, with_corner(255, "f8"), warning="255 counts as a number")
    write_netcdf(path, K.astype("u1"))
    assert_read(courant)


def write_two_rows(path, **options):
    write_hdf5(path, None, shape=(3, 3), dtype="f4", **options)
    with h5py.File(path, "a") as file:
        file["k"][:2] = K[:2]


def test_what_was_never_written_is_missing(courant, path):
    write_two_rows(path, fillvalue=-1)
    assert "-1 is its HDF5 fill value" in refusal(courant)
    write_hdf5(path, None, shape=(3, 3), dtype="f4", fillvalue=9999)
    assert "nothing was written there" in refusal(courant)
    write_netcdf(path, K)
    with netCDF4.Dataset(path, "a") as file:
        file.createVariable("rows", "f4", ("y", "x"), fill_value=False, chunksizes=(1, 3))
        file["rows"][:2] = K[:2]
    message = refusal(courant, ["data.k.dataset=rows"])
    assert "y = 2, where a value is missing: nothing was written there" in message


def test_the_gaps_of_a_sparse_array_are_zeros_with_a_warning(courant, path):
    write_two_rows(path, chunks=(1, 3), compression="gzip")
    assert_read(courant, K * (Y[:, None] < 2), warning="has parts that were never written")


@pytest.mark.parametrize("engine", ENGINES)
def test_xarray_packs_and_orders_as_it_likes(courant, path, engine):
    pytest.importorskip(engine.replace("netcdf4", "netCDF4"))
    values = K.T[None, :, None, ::-1].copy()
    data = xarray.Dataset({"k": (("time", "east", "level", "north"), values)},
                          {"east": ("east", X, {"axis": "X"}), "time": [3.0],
                           "north": ("north", Y[::-1], {"units": "degrees_north"})})
    packed = {"dtype": "i2", "scale_factor": 0.25, "add_offset": 1.0, "_FillValue": -99}
    data.to_netcdf(path, engine=engine, group="run/soil", unlimited_dims=["time"],
                   encoding={"k": {**packed, "zlib": True}, "east": packed, "north": packed})
    assert_read(courant, settings=["data.k.dataset=run/soil/k"])
    data["k"][0, 2, 0, 0] = np.nan
    data.to_netcdf(path, engine=engine, encoding={"k": packed})
    assert "y = 2, x = 1, where a value is missing: -99 is its _FillValue" in refusal(courant)


@pytest.mark.parametrize("engine", ENGINES)
def test_positions_may_be_auxiliary_but_not_absent(courant, path, engine):
    pytest.importorskip(engine.replace("netcdf4", "netCDF4"))
    easting = ("i", X, {"standard_name": "projection_x_coordinate"})
    data = xarray.Dataset({"k": (("i", "j"), K.T), "y": ("j", Y)}, {"e": easting, "j": [1, 2, 3]})
    data.to_netcdf(path, engine=engine)
    assert_read(courant)
    xarray.Dataset({"k": (("y", "x"), K)}, {"x": X}).to_netcdf(path, engine=engine)
    assert 'the dimension "y" of "k" has no positions' in refusal(courant)


@pytest.mark.parametrize("labels, values", [
    (["x", "y"], K.T), (["X (m)", ""], K.T), (["y", "x"], K)])
def test_labels_give_the_order_of_the_axes(courant, path, labels, values):
    write_hdf5(path, values, labels=labels)
    assert_read(courant)


def test_one_scale_gives_the_order_of_two_axes(courant, path):
    write_hdf5(path, K.T, labels=())
    with h5py.File(path, "a") as file:
        file["x"].make_scale()
        file["k"].dims[0].attach_scale(file["x"])
    assert_read(courant)


def test_a_field_takes_the_positions_in_its_own_group(courant, path):
    write_hdf5(path, K)
    with h5py.File(path, "a") as file:
        file["wide/k"], file["wide/x"], file["wide/y"] = K[None], 2 * X, Y
    assert_read(courant, K - 2 * X, ["data.k.dataset=wide/k"], warning="is read as (y, x)")


def test_bounds_give_the_range(courant, path):
    data = xarray.Dataset({"k": ("x", [5.0, 5]), "ends": (("x", "two"), [[0, 0.5], [0.5, 1]])},
                          {"x": ("x", [0.4, 0.6], {"bounds": "ends"})})
    data.to_netcdf(path, engine="netcdf4")
    assert_read(courant, 5 + 0 * K)


def test_records_may_lag_behind_their_times(courant, path):
    with netCDF4.Dataset(path, "w") as file:
        file.createDimension("time", None)
        file.createVariable("k", "f8", "time")[:2] = [3, 4]
        file.createVariable("time", "f8", "time")[:3] = [0, 1, 2]
        file["time"].units = "hours since 2020-01-01"
    assert_read(courant, 3 + 0 * K, warning='has its times in "hours since 2020-01-01"')
    settings = ["exact.u=k", "time={ dt = 1, end = 2 }"]
    assert "t = 2, where a value is missing" in refusal(courant, settings)


def test_a_single_record_that_drives_a_run_gets_a_warning(courant, path):
    xarray.Dataset({"k": (("t", "y", "x"), K[None])}, {"t": [5.0], "y": Y, "x": X}).to_netcdf(
        path, engine="netcdf4")
    assert_read(courant, settings=["equation.source=k", "time.end=1"],
                warning="one sample along t")


@pytest.mark.parametrize("form, name", [
    ("NETCDF3_CLASSIC", "classic"), ("NETCDF3_64BIT_OFFSET", "64-bit offset"),
    ("NETCDF3_64BIT_DATA", "CDF-5")])
def test_netcdf_3_is_refused_with_the_remedy(courant, path, form, name):
    write_netcdf(path, K, form=form)
    message = refusal(courant)
    assert f"netCDF-3 ({name}" in message and "nccopy -k nc4 k.nc k-new.nc" in message


def test_a_netcdf_file_is_not_taken_for_a_table(courant, path):
    write_netcdf(path, K)
    assert 'name its field with the key "dataset"' in refusal(courant, ['data.k={ file = "k.nc" }'])


def test_a_missing_filter_is_named(courant, path):
    courant.environment["HDF5_PLUGIN_PRELOAD"] = "::"  # no plugins
    write_hdf5(path, None, shape=(3, 3), dtype="f8", chunks=(1, 3), compression=32015,
               allow_unknown_filter=True)
    with h5py.File(path, "a") as file:
        file["k"].id.write_direct_chunk((2, 0), b"packed")
    message = refusal(courant)
    assert 'filter 32015 ("zstd")' in message and "h5repack -f GZIP=4 k.nc k-new.nc" in message
    with h5py.File(path, "w") as file:
        file["x"] = np.linspace(0, 1, 1000)
        file.create_dataset("k", data=np.ones(1000), compression="lzf")
    assert '"lzf"' in refusal(courant)


@pytest.mark.parametrize("attributes, labels, message", [
    ({"valid_range": [1, 2, 3]}, [], 'the valid_range of "k" must be two numbers'),
    ({"missing_value": "none"}, [], 'the missing_value of "k" must be a number, not "none"'),
    ({"scale_factor": np.nan}, [], 'the scale_factor of "k" must be one finite number'),
    ({}, ["x", "x"], 'two axes of "k" stand for "x"'),
    ({}, ["z", "x"], 'the dimension "z" of "k" has no positions'),
])
def test_a_description_that_makes_no_sense_is_refused(courant, path, attributes, labels, message):
    write_hdf5(path, K, attributes, labels)
    assert message in refusal(courant)


@pytest.mark.parametrize("labels", [(), ("row", "column")])
def test_a_square_array_that_does_not_name_its_axes_gets_a_warning(courant, path, labels):
    write_hdf5(path, K, labels=labels)
    assert_read(courant, warning="is read as (y, x)")


def test_gdals_nodata_is_missing(courant, path):
    write_hdf5(path, with_corner(-9999, "f8"), {"nodata": -9999})
    assert "-9999 is its nodata" in refusal(courant)
    write_hdf5(path, K, {"nodata": "None"})
    assert_read(courant)


def test_a_virtual_dataset_needs_its_sources(courant, path):
    def write_virtual(rows):
        layout = h5py.VirtualLayout(K.shape, "f8")
        layout[rows] = h5py.VirtualSource("part.h5", "k", K.shape)[rows]
        with h5py.File(path, "w") as file:
            file["x"], file["y"] = X, Y
            file.create_virtual_dataset("k", layout).dims[0].label = "y"

    with h5py.File(path.with_name("part.h5"), "w") as file:
        file["k"] = K
    write_virtual(slice(0, 2))
    assert_read(courant, K * [[1], [1], [0]], warning="has parts that were never written")
    write_virtual(slice(0, 3))
    assert_read(courant)
    path.with_name("part.h5").unlink()
    assert 'its source "k" in "part.h5" is missing' in refusal(courant)


def test_a_velocity_beyond_its_data_names_the_file_and_its_range(courant, path):
    write_hdf5(path, K)
    courant.write_case("""
        grid = { x = [-3, 1], y = [0, 2], cells = 8 }
        equation = { type = "advection", velocity = ["k", 0] }
        initial.u = 1
        boundary.all = 1
        time.end = 0.1
        data.k = { file = "k.nc", dataset = "k" }
    """)
    assert "k.nc covers x" in refusal(courant)
