"""Prints a data set's layers as GDAL reads them, every double exactly."""
import json
import sys

from osgeo import ogr


def paths(geometry, kind=None):
    name = geometry.GetGeometryName()
    if geometry.GetPointCount() and not geometry.IsEmpty():
        yield [kind or {'POINT': 'point'}.get(name, 'line'), *(v for point in geometry.GetPoints() for v in point[:2])]
    for i in range(geometry.GetGeometryCount()):
        yield from paths(geometry.GetGeometryRef(i), ('ring' if i else 'polygon') if name == 'POLYGON' else None)


def describe(feature):
    geometry = feature.GetGeometryRef()
    dates = {field.GetName() for field in map(feature.GetFieldDefnRef, range(feature.GetFieldCount()))
             if field.GetType() in (ogr.OFTDate, ogr.OFTDateTime)}
    return {'fid': feature.GetFID(), 'paths': list(paths(geometry)) if geometry else [], 'problems': [],
            'attributes': {name: value if value == value else None for name, value in feature.items().items() if name not in dates}}


source = ogr.Open(sys.argv[1])
print(json.dumps({layer.GetName(): [describe(feature) for feature in layer]
                  for layer in source if layer.GetGeomType() != ogr.wkbNone}))
