; A sum defines a constant that its own conditions mention.
(declare-const x Int)
(define-fun from ((k Int)) Int (ite (>= x k) 1 0))
(assert (= x (+ 3 (from 0) (from 1) (from 2) (from 3) (from 20) (from 21) (from 22) (from 23))))
(check-sat) ;> sat
(get-value (x)) ;> ((x 7))
