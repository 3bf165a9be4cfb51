"""Reads a run's folder with xarray, VTK, NumPy and Pillow, for sections/output.ts. Usage: read_output.py TASK FOLDER"""

import json
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import xarray
from PIL import Image
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader

folder = Path(sys.argv[2])
dataset = xarray.open_dataset(folder / "fields.nc", engine="netcdf4")
names = list(dataset.data_vars)

# Each reader takes a frame's number, and returns its time, x, y and fields, with y as the first axis.


def from_netcdf(n):
    frame = dataset.isel(time=n).transpose("y", "x")
    return float(frame.time), frame.x.values, frame.y.values, {name: frame[name].values for name in names}


def from_vtk(n):
    entry = ElementTree.parse(folder / "fields.pvd").findall(".//DataSet")[n]
    reader = vtkXMLRectilinearGridReader()
    reader.SetFileName(str(folder / entry.get("file")))
    reader.Update()
    grid = reader.GetOutput()
    x, y = vtk_to_numpy(grid.GetXCoordinates()), vtk_to_numpy(grid.GetYCoordinates())
    assert grid.GetPoint(2 * len(x) + 1) == (x[1], y[2], 0)
    assert grid.GetFieldData().GetArray("TimeValue").GetValue(0) == float(entry.get("timestep"))
    fields = {name: vtk_to_numpy(grid.GetPointData().GetArray(name)).reshape(len(y), len(x)) for name in names}
    return float(entry.get("timestep")), x, y, fields


def listed_times():
    return np.genfromtxt(folder / "frames.csv", delimiter=",", names=True)["time"]


def from_npy(n):
    x, y = (np.load(folder / f"frames/{axis}.npy") for axis in "xy")
    return listed_times()[n], x, y, {name: np.load(folder / f"frames/{name}-{n:06}.npy") for name in names}


def from_csv(n):
    rows = np.genfromtxt(folder / f"frames/fields-{n:06}.csv", delimiter=",", names=True)
    x, y = np.unique(rows["x"]), np.unique(rows["y"])
    assert (rows["x"][1], rows["y"][1]) == (x[1], y[0])
    return listed_times()[n], x, y, {name: rows[name].reshape(len(y), len(x)) for name in names}


def formats():
    case = tomllib.loads(dataset.attrs["case"])
    assert case["time"]["end"] == 0.4 and case["title"] == dataset.attrs["title"] == 'Été <b> & "co"'
    # The stream function is one hump near the middle of the picture. It falls from 1 to 0.82 on one scale of viridis.
    for frame, colour in [(0, (253, 231, 37)), (4, (134, 213, 73))]:
        picture = Image.open(folder / f"frames/psi-{frame:06}.png").convert("RGB")
        middle = picture.getpixel((picture.width // 2, picture.height // 2))
        assert np.abs(np.subtract(middle, colour)).max() < 12, f"frame {frame} has the colour {middle}"
    counts = {
        "NetCDF, xarray": (from_netcdf, dataset.sizes["time"]),
        "VTK XML, VTK 9": (from_vtk, len(ElementTree.parse(folder / "fields.pvd").findall(".//DataSet"))),
        ".npy, NumPy": (from_npy, len(list(folder.glob("frames/u-*.npy")))),
        "CSV, NumPy": (from_csv, len(list(folder.glob("frames/*.csv")))),
    }
    for label, (read, count) in counts.items():
        errors, agrees = [], True
        for n in range(count):
            time, x, y, fields = read(n)
            x, y, decay = x[None, :], y[:, None], np.exp(-0.5 * time)
            errors.append(np.abs(fields["u"] - 2 * np.sin(x) * np.cos(2 * y) * decay).max())
            errors.append(np.abs(fields["v"] + np.cos(x) * np.sin(2 * y) * decay).max())
            agrees &= all(np.array_equal(fields[name], from_netcdf(n)[3][name]) for name in names)
        yield label, count, float(np.max(errors)), agrees


def large():
    count = dataset.sizes["time"]
    readers = [from_netcdf, from_vtk, from_npy] if (folder / "fields.pvd").exists() else [from_netcdf]
    frames = (read(count - 1) for read in readers)
    errors = [np.abs(fields["u"] - (x[None, :] + 2 * y[:, None]) / (1 + time)).max() for time, x, y, fields in frames]
    return count, float(np.max(errors))


print(json.dumps(list({"formats": formats, "large": large}[sys.argv[1]]())))
