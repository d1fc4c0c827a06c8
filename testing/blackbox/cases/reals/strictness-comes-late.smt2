; Bounds that are not strict need no room between the integers. Each later query needs it in another way.
(declare-const x Real) (declare-const y Real) (declare-const z Real) (declare-fun f (Real) Bool)
(assert (<= 0 x y z 1))
(check-sat) ;> sat
(check-sat-assuming ((not (= x y)) (not (= y z)))) ;> sat
(reset)
(declare-const x Real) (declare-fun f (Real) Int)
(assert (<= 0 x 1))
(check-sat) ;> sat
(check-sat-assuming ((distinct (f 0) (f x) (f 1)))) ;> sat
(reset)
(declare-const x Real)
(assert (=> (or (<= x 0) (>= x 1)) false))
(check-sat) ;> sat
(reset)
(declare-const x Real)
(assert (= 0 (ite (<= x 0) 1 (ite (>= x 1) 1 0))))
(check-sat) ;> sat
