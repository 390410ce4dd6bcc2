// Meshes the part that Gmsh has opened. Each face and each volume becomes a physical group, whose name
// is its tag, its colour and its label.
SetFactory("OpenCASCADE");

Macro SaveWithGroups
  Delete Physicals;
  volumes() = Volume{:};
  faces() = Unique(Abs(Boundary{ Volume{volumes()}; }));
  For i In {0 : #faces() - 1}
    tag = faces(i);
    c() = Color Surface{tag};
    Physical Surface(StrCat(Sprintf("%g %g %g %g ", tag, c(0), c(1), c(2)), StrRelative(Surface{tag})), tag) = {tag};
  EndFor
  For i In {0 : #volumes() - 1}
    tag = volumes(i);
    c() = Color Volume{tag};
    Physical Volume(StrCat(Sprintf("%g %g %g %g ", tag, c(0), c(1), c(2)), StrRelative(Volume{tag})), tag) = {tag};
  EndFor
  Mesh 3;
  Save Str(file);
Return

volumes() = Volume{:};
faces() = Surface{:};
If (#volumes() > 0)
  box() = BoundingBox Volume{volumes()};
ElseIf (#faces() > 0)
  box() = BoundingBox Surface{faces()};
Else
  Error("the file holds no faces");
  Abort;
EndIf
diagonal = Sqrt((box(3) - box(0))^2 + (box(4) - box(1))^2 + (box(5) - box(2))^2);

// A facet turns by 10 degrees and strays by under 0.1% of the diagonal, except on the tightest curves.
Mesh.MeshSizeFromCurvature = 36;
Mesh.MeshSizeMax = diagonal / 30;
Mesh.MeshSizeMin = diagonal / 200;
Mesh.MinimumCirclePoints = 19;
Mesh.MshFileVersion = 4.1;
Mesh.Binary = 1;

// As a rule an IGES file holds loose faces, whose edges agree to a few digits.
If (#volumes() == 0)
  Geometry.Tolerance = 1e-5 * diagonal;
  Geometry.OCCSewFaces = 1;
  Geometry.OCCMakeSolids = 1;
  HealShapes;
  volumes() = Volume{:};
EndIf

// Solids that touch must share their faces. Cutting a face loses its colour, so that is saved first.
If (#volumes() > 1)
  file = "unfused.msh";
  Call SaveWithGroups;
  Delete Meshes;
  Delete Physicals;
  BooleanFragments{ Volume{volumes()}; Delete; }{}
EndIf

If (#volumes() > 0)
  file = "tets.msh";
  Call SaveWithGroups;
Else
  Mesh 2;
  Mesh.Binary = 0;
  Save "surface.stl";
EndIf
