; Four exams in three slots. Named rules say why there is no timetable once one more is added.
(set-option :produce-unsat-cores true)
(set-option :minimal-unsat-cores true)
(declare-datatype Slot ((morning) (noon) (evening)))
(declare-const algebra Slot) (declare-const biology Slot) (declare-const chemistry Slot) (declare-const drama Slot)

(define-fun hour ((s Slot)) Int (match s ((morning 9) (noon 12) (evening 17))))
(assert (! (distinct algebra biology chemistry) :named shared-students))
(assert (! (< (hour biology) (hour algebra) (hour drama)) :named in-order))
(assert (! ((_ at-most 1) (= algebra morning) (= chemistry morning) (= drama morning)) :named one-big-hall))
(check-sat) ;> sat
(get-value (algebra biology chemistry)) ;> ((algebra noon) (biology morning) (chemistry evening))

(assert (! (distinct chemistry drama) :named one-examiner))
(check-sat) ;> unsat
(get-unsat-core) ;> (shared-students in-order one-examiner)
