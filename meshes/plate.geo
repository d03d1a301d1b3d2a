// A flat plate in the y-z plane, meshed freely. The defaults are Murray's test plate.
DefineConstant[ length = 0.5, width = 0.2, size = 0.0125, quads = 1 ];

Point(1) = {0, -width/2, 0, size};
Point(2) = {0,  width/2, 0, size};
Point(3) = {0,  width/2, length, size};
Point(4) = {0, -width/2, length, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
If (quads)
  Recombine Surface{1};
EndIf

Physical Surface("plate") = {1};
Physical Curve("root") = {1};
