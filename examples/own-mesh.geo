// The source of own-mesh.msh:  gmsh -3 -order 3 -format msh22 -bin own-mesh.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Sphere(2) = {0.35, 0.2, 0.1, 0.3};
BooleanFragments{ Volume{1}; Delete; }{ Volume{2}; Delete; }
Physical Volume("body") = {3};
Physical Volume("lesion") = {2};
Mesh.MeshSizeMax = 0.5;
Mesh.MeshSizeFromCurvature = 10;
