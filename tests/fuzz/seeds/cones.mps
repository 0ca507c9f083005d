*SENSE:Maximize
NAME CONES
ROWS
 N z
 L p
 G q
 L r
 N w
USERCUTS
 G u
COLUMNS
 a z 1 p 2
 b q −1.5
 c u 1
 d r 1
RHS
 R p 4 r -1
BOUNDS
 MI B d
 UP B d 0
SOS
QCMATRIX p
 a a 2
 a b 1 c 1/3
 b a 1
 c a 1/3
 b b 0.5
 c c 3
QCMATRIX q
 b b -1
 a c 1
 c a 1
QSECTION w
 a b 1
QSECTION u
 a a -2
 b b -2
CSECTION k 0 QUAD
 a
 b
CSECTION l 0 RQUAD
 b
 c
 d
ENDATA
