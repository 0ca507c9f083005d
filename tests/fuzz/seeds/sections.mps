NAME SECTIONS
OBJSENSE
 MAX
ROWS
 N z
 L p
 G q
 E r
 N w
COLUMNS
 a z 1 p 2
 b q 1.5D0 r 1/3
 c p -1 w 4
 d r 1
RHS
 R p 4 q 1e-2
 R z 3
RANGES
 G p 2.5 r -1
BOUNDS
 UP B a 4
 LO B b -1
 UP B b Inf
 FX B c 2
 MI B d
 FR d
 PL B a
QMATRIX
 a a -2
 a b 1
 b a 1
 b b -2
ENDATA
