// Covers the faces of the part that Gmsh has opened with curved triangles, and lists its solids and faces.
//
// The lines before this script set `fuse`, which makes solids that touch share their faces, and two lists of faces:
// `unstriped`, which must not be meshed as strips, and `stubborn`, on which the usual method has failed.
SetFactory("OpenCASCADE");
version = 100 * GMSH_MAJOR_VERSION + GMSH_MINOR_VERSION;
If (version < 408)
  Error("CAD files take Gmsh 4.8 or later: `pip install gmsh`");
  Abort;
EndIf
hasColours = version >= 410;
General.AbortOnError = 0;
perCircle = 24;
// How many times as long as wide a strip's triangles must be to be worth it.
slender = 3;

// Lists each solid and each face, with its size, its colour and its label.
Macro ListEntities
  Printf("version %g", version) > Str(file);
  colour() = {0, 0, 0};
  If (!hasColours)
    Printf("colourless %g", version) >> Str(file);
  EndIf
  solids() = Volume{:};
  For i In {0 : #solids() - 1}
    tag = solids(i);
    If (hasColours)
      colour() = Color Volume{tag};
    EndIf
    Printf(StrCat("label ", StrReplace(Volume{tag}, "%", "_"))) >> Str(file);
    Printf("solid %.0f %.17g %g %g %g", tag, Mass Volume{tag}, colour(0), colour(1), colour(2)) >> Str(file);
    faces() = Abs(Boundary{ Volume{tag}; });
    For j In {0 : #faces() - 1}
      Printf("has %.0f", faces(j)) >> Str(file);
    EndFor
  EndFor
  faces() = Surface{:};
  For i In {0 : #faces() - 1}
    tag = faces(i);
    If (hasColours)
      colour() = Color Surface{tag};
    EndIf
    Printf(StrCat("label ", StrReplace(Surface{tag}, "%", "_"))) >> Str(file);
    Printf("face %.0f %.17g %g %g %g", tag, Mass Surface{tag}, colour(0), colour(1), colour(2)) >> Str(file);
  EndFor
Return

// Finds the `length` and the ends of `curve`, and the `steps` of a circular arc with that length and those ends.
Macro MeasureCurve
  length~{curve} = Mass Curve{curve};
  ends() = PointsOf{ Curve{curve}; };
  steps~{curve} = perCircle;
  first~{curve} = ends(0);
  last~{curve} = ends(#ends() - 1);
  p() = Point{first~{curve}};
  q() = Point{last~{curve}};
  chord = Sqrt((p(0) - q(0))^2 + (p(1) - q(1))^2 + (p(2) - q(2))^2);
  isStraight~{curve} = chord > (1 - 1e-9) * length~{curve};
  If (chord > 0.9999 * length~{curve})
    steps~{curve} = 1;
  ElseIf (chord > 0)
    // Newton's method for the half of the arc's angle: sin(half) / half = chord / length.
    half = Pi;
    For k In {1 : 8}
      half -= (Sin(half) - half * chord / length~{curve}) / (Cos(half) - chord / length~{curve});
    EndFor
    steps~{curve} = Ceil(perCircle * half / Pi - 0.05);
  EndIf
Return

// A band is a piece of a cylinder or a cone between two cuts across its axis, and two straight lines or a seam. Its
// area tells it from other faces. Gmsh leaves it bare, and band.rs covers it.
Macro MeshIfBand
  lines() = {};
  rims() = {};
  round = 0;
  step = 0;
  For j In {0 : #loop() - 1}
    a = loop(j);
    If (isStraight~{a})
      lines() += a;
    Else
      rims() += a;
      round += length~{a};
      step = Max(step, length~{a} / steps~{a});
    EndIf
  EndFor
  If (#lines() == 2 && round > 0)
    a = lines(0);
    If (length~{a} > slender * step)
      area = Mass Surface{face};
      isBand = Abs(area / (round / 2 * length~{a}) - 1) < 1e-4;
    EndIf
  EndIf
  If (isBand)
    Hide { Surface{face}; }
    Transfinite Curve{lines()} = 2;
    Printf("strip %.0f", face) >> Str(file);
    Printf("band %.0f", a) >> Str(file);
    For j In {0 : #rims() - 1}
      Printf("rim %.0f", rims(j)) >> Str(file);
    EndFor
  EndIf
Return

// A face with four sides, of which the shorter two are curved, gets a grid.
Macro MeshIfGrid
  isLoop = 1;
  For j In {0 : 3}
    a = loop(j);
    b = loop((j + 1) % 4);
    meets = first~{a} == first~{b} || first~{a} == last~{b} || last~{a} == first~{b} || last~{a} == last~{b};
    isLoop = isLoop && meets && first~{a} != last~{a};
  EndFor
  For j In {0 : 1}
    a = loop(j);
    b = loop(j + 2);
    isLoop = isLoop && a != b;
    count(j) = Max(steps~{a}, steps~{b});
    edge(j) = Max(length~{a}, length~{b}) / count(j);
  EndFor
  across = edge(1) < edge(0);
  If (isLoop && count(across) > 1 && edge(1 - across) > slender * edge(across))
    Transfinite Surface{face};
    sides() += loop();
    Printf("strip %.0f", face) >> Str(file);
  EndIf
Return

// Gmsh's sizes have no direction, so it would cover a rod, a bore or a long fillet with thousands of triangles. Such
// strips need a few dozen long ones.
Macro MeshStrips
  sides() = {};
  faces() = Surface{:};
  faces() -= {unstriped(), stubborn()};
  For i In {0 : #faces() - 1}
    face = faces(i);
    loop() = Abs(Boundary{ Surface{face}; });
    isBand = 0;
    If (#loop() >= 4 && #loop() <= 12)
      For j In {0 : #loop() - 1}
        curve = loop(j);
        If (!Exists(steps~{curve}))
          Call MeasureCurve;
        EndIf
      EndFor
      Call MeshIfBand;
    EndIf
    If (#loop() == 4 && !isBand)
      Call MeshIfGrid;
    EndIf
  EndFor

  // Opposite sides need the same steps, also where strips follow each other.
  isSettled = 0;
  For pass In {1 : 50}
    If (!isSettled)
      isSettled = 1;
      For i In {0 : #sides() - 1}
        a = sides(i);
        b = sides(i - i % 4 + (i + 2) % 4);
        If (steps~{a} < steps~{b})
          steps~{a} = steps~{b};
          isSettled = 0;
        EndIf
      EndFor
    EndIf
  EndFor
  For i In {0 : #sides() - 1}
    a = sides(i);
    Transfinite Curve{a} = steps~{a} + 1;
  EndFor
Return

solids() = Volume{:};
faces() = Surface{:};
If (#solids() > 0)
  box() = BoundingBox Volume{solids()};
ElseIf (#faces() > 0)
  box() = BoundingBox Surface{faces()};
Else
  Error("the file holds no faces");
  Abort;
EndIf
diagonal = Sqrt((box(3) - box(0))^2 + (box(4) - box(1))^2 + (box(5) - box(2))^2);

// As a rule an IGES file holds loose faces, whose edges agree to a few digits.
If (#solids() == 0)
  Geometry.Tolerance = 1e-5 * diagonal;
  Geometry.OCCSewFaces = 1;
  Geometry.OCCMakeSolids = 1;
  HealShapes;
EndIf

file = "given.txt";
Call ListEntities;
If (fuse && #solids() > 1)
  BooleanFragments{ Volume{solids()}; Delete; }{}
  file = "fused.txt";
  Call ListEntities;
EndIf

Call MeshStrips;
If (#stubborn() > 0)
  MeshAlgorithm Surface{stubborn()} = 1;
EndIf
Mesh.MeshSizeFromCurvature = perCircle;
Mesh.MinimumCirclePoints = perCircle + 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMax = diagonal / 15;
// Only against the endless curvature at the tip of a cone.
Mesh.MeshSizeMin = 1e-6 * diagonal;
Mesh.LcIntegrationPrecision = 1e-3;
Mesh.Smoothing = 0;
Mesh.MeshOnlyVisible = 1;
Mesh 2;
Mesh.MeshOnlyVisible = 0;
// These halve the time on free-form faces. An older Gmsh lacks them, says so, and goes on.
Mesh.HighOrderSkipQualityCheck = 1;
Geometry.OCCUseGenericClosestPoint = 1;
// The inner nodes of order 4 take ten times as long as all else on a large part. Order 2 is true to 1e-4 of a radius.
SetOrder (Mesh.NbTriangles > 2500) ? 2 : 4;

Mesh.MshFileVersion = 4.1;
Mesh.Binary = 1;
Mesh.SaveAll = 1;
Save "saved.msh";
