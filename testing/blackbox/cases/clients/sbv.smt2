; What SBV 8.17 sends for a query about an uninterpreted sort. It stops at any other response.
(set-option :z3-members true)
(set-option :print-success true) ;> success
(set-option :global-declarations true) ;> success
(set-option :smtlib2_compliant true) ;> success
(set-option :diagnostic-output-channel "stdout") ;> success
(set-option :produce-models true) ;> success
(set-logic ALL) ;> success
(declare-sort Room 0) ;> success
(define-fun s5 () Int 3) ;> success
(declare-fun s0 () Room) ;> success
(declare-fun watts (Room) Int) ;> success
(define-fun s2 () Int (watts s0)) ;> success
(define-fun s6 () Bool (= s2 s5)) ;> success
(assert s6) ;> success
(check-sat) ;> sat
(get-value (s0)) ;> ((s0 Room!val!0))
(set-option :pp.max_depth      4294967295) ;> success
(set-option :pp.min_alias_size 4294967295) ;> success
(set-option :model.inline_def  true      ) ;> success
(get-value (watts)) ;> ((watts (lambda ((x!0 Room)) (ite (= x!0 Room!val!0) 3 0))))
(get-value ((watts Room!val!0))) ;> (((watts Room!val!0) 3))
