"""Has VTK write synthetic grids in each of its formats, and prints what its shape functions give in them."""

import json
from typing import Any

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

RANDOM = np.random.default_rng(1)
SIZE = (4, 5, 3)


def points_of(coordinates: Any) -> Any:
    points = vtk.vtkPoints()
    points.SetData(numpy_to_vtk(coordinates, deep=True))
    return points


def image(turned: bool) -> Any:
    grid = vtk.vtkImageData()
    grid.SetExtent(2, 5, -1, 3, 0, 2)
    grid.SetOrigin(1, 2, 3)
    grid.SetSpacing(1, 0.5, 2)
    if turned:
        grid.SetDirectionMatrix(0.6, -0.8, 0, 0.8, 0.6, 0, 0, 0, 1)
    return grid


def rectilinear() -> Any:
    grid = vtk.vtkRectilinearGrid()
    grid.SetDimensions(*SIZE)
    setters = (grid.SetXCoordinates, grid.SetYCoordinates, grid.SetZCoordinates)
    for setter, count in zip(setters, SIZE, strict=True):
        setter(numpy_to_vtk(np.cumsum(RANDOM.uniform(0.5, 2, count)), deep=True))
    return grid


def warped() -> Any:
    grid = vtk.vtkStructuredGrid()
    grid.SetDimensions(*SIZE)
    regular = np.array([index[::-1] for index in np.ndindex(SIZE[::-1])], dtype=float)
    grid.SetPoints(points_of(regular + RANDOM.uniform(-0.15, 0.15, regular.shape)))
    return grid


def of_cells(cell_type: int) -> Any:
    source = vtk.vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetBlocksDimensions(2, 2, 2)
    source.Update()
    return source.GetOutput()


def add_arrays(grid: Any) -> None:
    for data, name, shape in (
        (grid.GetPointData(), "T in K", (grid.GetNumberOfPoints(),)),
        (grid.GetPointData(), "U", (grid.GetNumberOfPoints(), 3)),
        (grid.GetCellData(), "rho", (grid.GetNumberOfCells(),)),
    ):
        array = numpy_to_vtk(RANDOM.uniform(30, 50, shape), deep=True)
        array.SetName(name)
        data.AddArray(array)
    title = vtk.vtkStringArray()
    title.SetName("title")
    for text in ("a synthetic grid", "", "long " * 30):
        title.InsertNextValue(text)
    grid.GetFieldData().AddArray(title)


def probes(grid: Any) -> dict[str, Any]:
    """Random points of random cells. VTK's own search for a point's cell is less accurate than its shape functions."""
    found: dict[str, Any] = {"T in K": [], "rho": [], "U_Y": [], "U_Magnitude": []}
    for index in RANDOM.integers(grid.GetNumberOfCells(), size=20):
        cell = grid.GetCell(index)
        nodes = [cell.GetPointId(node) for node in range(cell.GetNumberOfPoints())]
        weights = np.zeros(len(nodes))
        cell.InterpolateFunctions(RANDOM.uniform(0.01, 0.99 if len(nodes) in (8, 20) else 0.33, 3), weights)
        place = weights @ [grid.GetPoint(node) for node in nodes]
        scalar, vector = (weights @ vtk_to_numpy(grid.GetPointData().GetArray(it))[nodes] for it in ("T in K", "U"))
        values = (
            scalar,
            grid.GetCellData().GetArray("rho").GetValue(index),
            vector[1],
            np.linalg.norm(vector),
        )
        for rows, value in zip(found.values(), values, strict=True):
            rows.append([*place, value])
    return found


def main() -> None:
    grids = {
        "turned": image(True),
        "image": image(False),
        "rectilinear": rectilinear(),
        "warped": warped(),
    }
    for kind in (
        "TETRA",
        "WEDGE",
        "PYRAMID",
        "QUADRATIC_TETRA",
        "QUADRATIC_WEDGE",
        "QUADRATIC_HEXAHEDRON",
    ):
        grids[kind] = of_cells(getattr(vtk, f"VTK_{kind}"))
    cases = []
    for number, (name, grid) in enumerate(grids.items()):
        add_arrays(grid)
        legacy = vtk.vtkDataSetWriter()
        legacy.SetFileType(vtk.VTK_BINARY if number % 2 else vtk.VTK_ASCII)
        xml = vtk.vtkXMLDataSetWriter()
        xml.SetDataMode(number % 3)
        # The older format cannot say that an image is turned.
        for writer, file in [(xml, f"{name}.xml")] + [(legacy, f"{name}.vtk")] * (name != "turned"):
            writer.SetInputData(grid)
            writer.SetFileName(file)
            writer.Write()
            cases += [(file, array, rows) for array, rows in probes(grid).items()]
    print(json.dumps(cases))


main()
