* Minimise t + u + v + w with t >= |(3, 4)|, 4uv >= 3^2 and w >= 3^2 / 2.
* The terms give 5 + 3 + 4.5.
NAME cones
ROWS
 N  obj
 L  norm
 G  product
 L  parabola
COLUMNS
    x         obj       0
    y         obj       0
    t         obj       1
    u         obj       1
    v         obj       1
    w         obj       1              parabola  -1
BOUNDS
 FX bnd       x         3
 FX bnd       y         4
QCMATRIX   norm
    x         x         1
    y         y         1
    t         t         -1
QCMATRIX   product
    x         x         -1
    u         v         2
    v         u         2
QSECTION   parabola
    x         x         1
ENDATA
