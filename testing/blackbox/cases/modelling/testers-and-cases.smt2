; Every spelling of a tester, and `match` with a variable. What is no enumeration is refused.
(declare-datatypes () ((Colour red green blue)))
(declare-const c Colour)
(check-sat-assuming (((_ is (red () Colour)) c) (is-green c))) ;> unsat
(assert (= 2 (match c ((red 1) (other (ite ((_ is blue) other) 2 3))))))
(check-sat) ;> sat
(get-model) ;> ((define-fun c () Colour blue))
(push 1)
(declare-datatype Size ((small) (large)))
(pop 1)
(declare-datatype Size ((large) (small) (huge)))
(declare-const s Size)
(assert (distinct s small large))
(check-sat) ;> sat
(get-value (s)) ;> ((s huge))
(declare-datatype List ((nil) (cons (head Int) (tail List)))) ;> error
(assert (= nil (cons 1 nil))) ;> error
(check-sat) ;> unknown
