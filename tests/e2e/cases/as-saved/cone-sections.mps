* Minimise t + u + v with t >= |(3, -4)| and 2uv >= 2 * 3^2. The terms give 5 + 6.
NAME cones
ROWS
 N  obj
COLUMNS
    x         obj       0
    y         obj       0
    p         obj       0
    q         obj       0
    t         obj       1
    u         obj       1
    v         obj       1
BOUNDS
 FX bnd       x         3
 FX bnd       y         -4
 FX bnd       p         3
 FX bnd       q         3
CSECTION      norm      0.0            QUAD
    t
    x
    y
CSECTION      product   0.0            RQUAD
    u
    v
    p
    q
ENDATA
