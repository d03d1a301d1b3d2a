// A rectangular tube along z. Sizes are of the middle of the wall.
// The defaults are the slender beam of Chandra, Stemple and Chopra.
DefineConstant[ length = 0.762, width = 0.0234442, height = 0.0128778 ];
DefineConstant[ rows = 60, across = 8, up = 4 ];

Point(1) = { height/2, -width/2, 0};
Point(2) = { height/2,  width/2, 0};
Point(3) = {-height/2,  width/2, 0};
Point(4) = {-height/2, -width/2, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Transfinite Curve{1, 3} = across + 1;
Transfinite Curve{2, 4} = up + 1;
walls[] = Extrude{0, 0, length}{ Curve{1:4}; Layers{rows}; Recombine; };

Physical Surface("top") = {walls[1]};
Physical Surface("back") = {walls[5]};
Physical Surface("bottom") = {walls[9]};
Physical Surface("front") = {walls[13]};
Physical Curve("root") = {1:4};
