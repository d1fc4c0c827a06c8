; An integer may stand for a real, and stays whole. Variables of both kinds cannot meet in one comparison.
(declare-const x Real) (declare-const i Int)
(check-sat-assuming ((< 2 (to_real i) 2.5))) ;> unsat
(assert (and (= i 2.0) (= x -1.50)))
(check-sat) ;> sat
(get-value (i x (* x x))) ;> ((i 2) (x (- (/ 3.0 2.0))) ((* x x) (/ 9.0 4.0)))
(get-value ((/ x 0))) ;> error
(assert (< x i)) ;> error
(check-sat) ;> unknown
