// A plate with two square inclusions that share a side. The meshes beside this file are from Gmsh 4.8:
//   gmsh -2 plate.geo -format msh22 -o text-2.2.msh          gmsh -2 plate.geo -format msh41 -o text-4.1.msh
//   gmsh -2 plate.geo -format msh22 -bin -o binary-2.2.msh   gmsh -2 plate.geo -format msh41 -bin -o binary-4.1.msh
Point(1) = {0, 0, 0, 2}; Point(2) = {4, 0, 0, 2}; Point(3) = {4, 3, 0, 2}; Point(4) = {0, 3, 0, 2};
Point(5) = {1, 1, 0, 2}; Point(6) = {2, 1, 0, 2}; Point(7) = {3, 1, 0, 2};
Point(8) = {3, 2, 0, 2}; Point(9) = {2, 2, 0, 2}; Point(10) = {1, 2, 0, 2};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Line(5) = {5, 6}; Line(6) = {6, 7}; Line(7) = {7, 8}; Line(8) = {8, 9}; Line(9) = {9, 10}; Line(10) = {10, 5};
Line(11) = {6, 9};
Curve Loop(1) = {1:4}; Curve Loop(2) = {5:10}; Plane Surface(1) = {1, 2};
Curve Loop(3) = {5, 11, 9, 10}; Plane Surface(2) = {3};
// Clockwise, and so are its triangles.
Curve Loop(4) = {11, -8, -7, -6}; Plane Surface(3) = {4};

Physical Surface("plate", 1) = {1};
Physical Surface("left square", 7) = {2};
Physical Surface(12) = {3};
Physical Surface("Both", 20) = {2, 3};
Physical Curve("rim", 7) = {1:4};
Physical Point("origin", 1) = {1};
