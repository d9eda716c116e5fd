"""Reads an export with a library that owes nothing to Transect, and prints what it finds as JSON.

Usage: readers.py READER FILE
"""

import collections
import io
import json
import sys
import zipfile

import numpy as np


def solid(points, triangles):
    """Vertices are joined by their coordinates alone, as a slicer would."""
    points, same = np.unique(np.asarray(points, np.float32), axis=0, return_inverse=True)
    points, triangles = points.astype(float), same.reshape(-1)[np.asarray(triangles)]
    edges = collections.Counter((t[i], t[(i + 1) % 3]) for t in triangles.tolist() for i in range(3))
    origin = points.min(0)
    a, b, c = (points[triangles[:, corner]] - origin for corner in range(3))
    cones = np.einsum("ij,ij->i", a, np.cross(b, c)) / 6
    return {
        "watertight": all(count == 1 and i != j and edges[j, i] == 1 for (i, j), count in edges.items()),
        "euler": len(points) - len(edges) // 2 + len(triangles),
        "triangles": len(triangles),
        "volume": cones.sum(),
        "centroid": (origin + cones @ (a + b + c) / 4 / cones.sum()).tolist(),
        "bounds": [origin.tolist(), points.max(0).tolist()],
    }


def stl(path):
    import meshio

    mesh = meshio.read(path)
    return solid(mesh.points, mesh.cells_dict["triangle"])


def three_mf(path):
    import lib3mf

    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(path)
    bodies, objects = {}, model.GetMeshObjects()
    while objects.MoveNext():
        mesh = objects.GetCurrentMeshObject()
        body = solid([v.Coordinates[:] for v in mesh.GetVertices()], [t.Indices[:] for t in mesh.GetTriangleIndices()])
        body["watertight"] &= mesh.IsManifoldAndOriented()
        group, index, _ = mesh.GetObjectLevelProperty()
        if model.GetPropertyTypeByID(group) == lib3mf.PropertyType.BaseMaterial:
            body["material"] = model.GetBaseMaterialGroupByID(group).GetName(index)
        else:
            body["material"] = [part.MixingRatio for part in model.GetCompositeMaterialsByID(group).GetComposite(index)]
        bodies[mesh.GetName()] = body
    return {"bodies": bodies, "unit": model.GetUnit().name, "warnings": reader.GetWarningCount()}


def volumetric(path):
    """Not strict, since lib3mf has no `v:composite` and drops it with a warning."""
    import lib3mf

    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.ReadFromFile(path)
    properties, objects = [], model.GetMeshObjects()
    while objects.MoveNext():
        mesh = objects.GetCurrentMeshObject()
        if mesh.GetName():
            data = mesh.GetVolumeData()
            properties += [data.GetProperty(index).GetName() for index in range(data.GetPropertyCount())]
    warnings = [reader.GetWarning(index)[1] for index in range(reader.GetWarningCount())]
    return {"properties": properties, "warnings": warnings}


def vtu(path):
    import meshio

    mesh = meshio.read(path)
    return {
        "heights": mesh.points[mesh.cells_dict["hexahedron"]].mean(1)[:, 2].tolist(),
        "arrays": {name: blocks[0].tolist() for name, blocks in mesh.cell_data.items()},
    }


def vrml(path):
    import vtkmodules.vtkRenderingCore  # noqa: F401
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOImport import vtkVRMLImporter

    importer = vtkVRMLImporter()
    importer.SetFileName(path)
    importer.Update()
    mapper = importer.GetRenderer().GetActors().GetLastActor().GetMapper()
    mapper.Update()
    data = mapper.GetInput()
    points = vtk_to_numpy(data.GetPoints().GetData())
    colors = [mapper.GetLookupTable().GetTableValue(int(i))[:3] for i in vtk_to_numpy(data.GetPointData().GetScalars())]
    found = solid(points, vtk_to_numpy(data.GetPolys().GetConnectivityArray()).reshape(-1, 3))
    return found | {"vertices": np.hstack([points, colors[: len(points)]]).tolist()}


def vti(path):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkFiltersCore import vtkCellCenters
    from vtkmodules.vtkIOXML import vtkXMLImageDataReader

    reader, centres = vtkXMLImageDataReader(), vtkCellCenters()
    reader.SetFileName(path)
    centres.SetInputConnection(reader.GetOutputPort())
    centres.Update()
    cells = reader.GetOutput().GetCellData()
    arrays = {cells.GetArrayName(i): vtk_to_numpy(cells.GetArray(i)) for i in range(cells.GetNumberOfArrays())}
    inside = arrays["region"] > 0
    points = vtk_to_numpy(centres.GetOutput().GetPoints().GetData())[inside].astype(float)
    return {
        "volume": len(points) * np.prod(reader.GetOutput().GetSpacing()),
        "centroid": points.mean(0).tolist(),
        "points": points.tolist(),
        "arrays": {name: values[inside].tolist() for name, values in arrays.items()},
    }


def inp(path):
    import meshio

    mesh = meshio.read(path)
    corners = mesh.points[mesh.cells_dict["hexahedron"]]
    volumes = np.linalg.det(corners[:, [1, 3, 4]] - corners[:, :1])
    return {
        "volume": volumes.sum(),
        "least_volume": volumes.min(),
        "centroid": corners.mean((0, 1)).tolist(),
        "top": mesh.points[mesh.point_sets["ZMAX"]][:, 2].tolist(),
    }


def stack(path):
    from PIL import Image

    with zipfile.ZipFile(path) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        names = sorted(name for name in archive.namelist() if name.endswith(".png"))
        images = [Image.open(io.BytesIO(archive.read(name))) for name in names]
    layers, materials = np.array([np.asarray(image) for image in images]), {}
    for name, about in manifest["materials"].items():
        if "prefix" in about:
            shares = layers[[file.startswith(about["prefix"]) for file in names]] / 255
        else:
            shares = (layers == [*bytes.fromhex(about["color"][1:]), 255]).all(-1)
        materials[name] = shares[:, ::-1].transpose()
    whole, voxel = sum(materials.values()), np.array(manifest["voxel"])
    middle = [(steps * whole).sum() / whole.sum() + 0.5 for steps in np.indices(whole.shape)]
    return {
        "mode": images[0].mode,
        "volume": whole.sum() * voxel.prod(),
        "centroid": (manifest["origin"] + voxel * middle).tolist(),
        "materials": {name: shares.sum() * voxel.prod() for name, shares in materials.items()},
    }


def svg(path):
    from xml.etree import ElementTree

    root = ElementTree.parse(path).getroot()
    return {"width": root.get("width"), "elements": [{"tag": it.tag.split("}")[1], **it.attrib} for it in root.iter()]}


print(json.dumps(globals()[sys.argv[1]](sys.argv[2])))
