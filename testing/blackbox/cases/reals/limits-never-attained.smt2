; A strict bound is approached, and reported as Z3 reports it.
(declare-const x Real) (declare-const y Real)
(assert (and (< 1 x 2.5) (<= y (- (/ 1 3)))))
(push 1)
(minimize x)
(check-sat) ;> sat
(get-objectives) ;> (objectives (x (+ 1.0 epsilon)))
(pop 1)
(maximize y) (maximize x)
(get-objectives) ;> error
(check-sat) ;> sat
(get-objectives) ;> (objectives (y (- (/ 1.0 3.0))) (x (+ (/ 5.0 2.0) (* (- 1.0) epsilon))))
(minimize (+ x y)) ;> error
(check-sat) ;> unknown
