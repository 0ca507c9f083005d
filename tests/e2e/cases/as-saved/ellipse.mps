* Maximise x + y within x^2 + xy + y^2 <= 3. The optimum is at (1, 1).
NAME ellipse
OBJSENSE
    MAX
ROWS
 N  obj
 L  inside
COLUMNS
    x         obj       1
    y         obj       1
RHS
    rhs       inside    3
BOUNDS
 FR bnd       x
 FR bnd       y
QCMATRIX   inside
    x         x         1
    x         y         0.5
    y         x         0.5
    y         y         1
ENDATA
