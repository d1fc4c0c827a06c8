; The commands that Rosette's Z3 driver writes, after its source. It reads no response to an option, so any
; would be taken for the answer.
(reset)
(set-option :auto-config true)
(set-option :produce-unsat-cores false)
(set-option :smt.mbqi.max_iterations 10000000)
(set-option :smt.relevancy 2)
(declare-fun c0 () Int)
(define-fun e1 () Bool (< 2 c0))
(define-fun e2 () Bool (<= c0 3))
(assert e1)(assert e2)(push 1)
(check-sat) ;> sat
(get-model) ;> ((define-fun c0 () Int 3))
(pop 1)
(reset)
(set-option :produce-unsat-cores true)(set-option :auto-config false)(set-option :smt.relevancy 0)
(declare-fun c0 () Bool)
(define-fun e1 () Bool (not c0))
(assert (! c0 :named a0))(assert (! e1 :named a1))
(check-sat) ;> unsat
(get-unsat-core) ;> (a0 a1)
