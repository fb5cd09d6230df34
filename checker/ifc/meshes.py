"""Triangle meshes of IFC items, in mm."""

import re
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, TypeAlias

import ifcopenshell.geom
import numpy as np
import shapely

from checker.geometry.faults import Unreadable
from checker.geometry.vectors import Array, Indexes, box_of, cross, norm, square_to, transform
from checker.ifc import limits
from checker.ifc.entities import Entity, optional, references
from checker.ifc.placement import Placer, bodies_of

Mesh: TypeAlias = tuple[Array, Indexes]

_SAME_SOLID = 5.0  # mm to which the boxes of two forms of one solid agree


class Mesher:
    """Reads faceted items itself, which is exact and fast, and has ifcopenshell mesh the rest."""

    def __init__(self, model: Entity, placer: Placer) -> None:
        self.model, self.placer = model, placer
        self._meshes: dict[int, Mesh] = {}
        self._by_content: dict[str, Mesh] = {}

    @cached_property
    def _settings(self) -> Any:
        settings = ifcopenshell.geom.settings()
        settings.set("mesher-linear-deflection", 0.0002)  # metres: a round column's cover to 0.2 mm
        return settings

    def item(self, item: Entity) -> Mesh:
        if item.id() not in self._meshes:
            self._meshes[item.id()] = self._faceted(item) or self._meshed(item)
        return self._meshes[item.id()]

    def _meshed(self, item: Entity) -> Mesh:
        """Each storey repeats the solids of the last, under other numbers."""
        parts = self.model.traverse(item)
        numbers = {f"#{part.id()}": f"#{i}" for i, part in enumerate(parts)}
        text = "".join(part.to_string() for part in parts)
        content = re.sub(r"#\d+", lambda number: numbers.get(number[0], number[0]), text)
        if content not in self._by_content:
            self._refuse_cycles(item)
            self._by_content[content] = _arrays(self._shape(item))
        return self._by_content[content]

    def _refuse_cycles(self, entity: Entity) -> None:
        """ifcopenshell would follow them until the process dies."""
        graph = {part.id(): list(references(part)) for part in self.model.traverse(entity) if part.id()}
        depths: dict[int, int] = {}
        try:
            for number in TopologicalSorter(graph).static_order():
                depths[number] = 1 + max((depths[inner] for inner in graph[number]), default=0)
        except CycleError:
            raise Unreadable("its geometry refers to itself") from None
        if depths[entity.id()] > limits.NESTED_SOLIDS:
            raise Unreadable(f"its geometry is nested over {limits.NESTED_SOLIDS:,} deep")

    def product(self, product: Entity, body: Entity) -> list[Mesh]:
        """One mesh for each solid of `body`, its first, and of any further bodies, with the openings cut."""
        meshes = self._of_body(product, body)
        for further in bodies_of(product)[1:]:
            # It may show the same solids again, in more or less detail.
            boxes = [box_of(vertices) for vertices, _ in meshes]
            for mesh in self._of_body(product, further):
                if all(np.abs(box - box_of(mesh[0])).max() > _SAME_SOLID for box in boxes):
                    meshes.append(mesh)
        return meshes

    def _of_body(self, product: Entity, body: Entity) -> list[Mesh]:
        matrix = self.placer.place_of(product)
        if not product.HasOpenings:
            placed = ((self.item(item), inner) for item, inner in self.placer.items(body, matrix))
            return [(transform(vertices, inner), triangles) for (vertices, triangles), inner in placed]
        self._refuse_cycles(body)
        for opening in filter(None, (void.RelatedOpeningElement for void in product.HasOpenings)):
            self._refuse_cycles(opening)
            for hole in bodies_of(opening):
                self.placer.count(hole)
        shape = self._shape(product, body)  # owns the memory behind its geometry
        vertices, triangles = _arrays(shape.geometry)
        owners = np.array(shape.geometry.item_ids)
        vertices = transform(vertices, matrix)
        meshes = []
        for owner in np.unique(owners):
            used, renumbered = np.unique(triangles[owners == owner], return_inverse=True)
            meshes.append((vertices[used], renumbered.reshape(-1, 3)))
        return meshes

    def _shape(self, *entities: Entity) -> Any:
        try:
            return ifcopenshell.geom.create_shape(self._settings, *entities)
        except RuntimeError:
            raise Unreadable(f"its {entities[0].is_a()} cannot be made into a solid") from None

    def _faceted(self, item: Entity) -> Mesh | None:
        if item.is_a("IfcTessellatedFaceSet"):
            points = self.placer.points(item.Coordinates.CoordList)
            if order := optional(item, "PnIndex"):
                points = points[_indexes(order, points)]
            if item.is_a("IfcTriangulatedFaceSet"):
                return points, _indexes(item.CoordIndex, points)
            faces = [
                [f.get_argument("CoordIndex"), *(optional(f, "InnerCoordIndices") or ())] for f in item.Faces
            ]
            return _triangulated([[points[_indexes(ring, points)] for ring in face] for face in faces])
        if item.is_a("IfcFacetedBrep"):
            shells = [item.Outer, *(optional(item, "Voids") or ())]
        elif item.is_a("IfcFaceBasedSurfaceModel"):
            shells = item.FbsmFaces
        elif item.is_a("IfcShellBasedSurfaceModel"):
            shells = item.SbsmBoundary
        else:
            return None
        loops = [
            [bound.get_argument("Bound") for bound in face.get_argument("Bounds")]
            for shell in shells
            for face in shell.CfsFaces
        ]
        if not all(loop.is_a("IfcPolyLoop") for face in loops for loop in face):
            return None
        return _triangulated(
            [
                [
                    self.placer.points(
                        tuple(p.get_argument("Coordinates") for p in loop.get_argument("Polygon"))
                    )
                    for loop in face
                ]
                for face in loops
            ]
        )


def _indexes(numbers: Any, points: Array) -> Indexes:
    indexes: Indexes = np.array(numbers, dtype=np.int64) - 1
    if indexes.min() < 0 or indexes.max() >= len(points):
        raise Unreadable("its mesh names a point that it does not have")
    return indexes


def _arrays(geometry: Any) -> Mesh:
    if not geometry.faces:
        raise Unreadable("its geometry is not a solid")
    return np.array(geometry.verts).reshape(-1, 3) * 1000, np.array(geometry.faces).reshape(-1, 3)


def _triangulated(faces: list[list[Array]]) -> Mesh:
    corners = np.concatenate([_triangles(rings) for rings in faces]).reshape(-1, 3)
    if not len(corners):
        raise Unreadable("its geometry is not a solid")
    return corners, np.arange(len(corners)).reshape(-1, 3)


def _triangles(rings: list[Array]) -> Array:
    """(n, 3, 3) for one flat face, given as its outline and holes in any order."""
    if len(rings) == 1 and len(rings[0]) == 3:
        return rings[0][None]
    normals = [np.cross(r[1:-1] - r[0], r[2:] - r[0]).sum(axis=0) for r in rings]
    order = sorted(range(len(rings)), key=lambda i: -norm(normals[i]))
    size = norm(normals[order[0]])
    if size < 1e-6:
        return np.empty((0, 3, 3))
    normal = normals[order[0]] / size
    x = square_to(normal)
    flat = [(rings[i] - rings[0][0]) @ np.array([x, cross(normal, x)]).T for i in order]
    polygon = shapely.make_valid(shapely.Polygon(flat[0], flat[1:]), method="structure")
    corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon)).reshape(-1, 4, 2)
    # Back to the file's own points, so that neighbouring faces still share them exactly.
    known, points = np.concatenate(flat), np.concatenate([rings[i] for i in order])
    nearest = np.abs(corners[:, :3, None] - known).sum(axis=-1).argmin(axis=-1)
    return np.asarray(points[nearest])
