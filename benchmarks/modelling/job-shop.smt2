; Three jobs visit a saw and a drill, each in its own order. The constants are the starts of their tasks.
(declare-const a-saw Int) (declare-const a-drill Int)
(declare-const b-drill Int) (declare-const b-saw Int)
(declare-const c-saw Int) (declare-const c-drill Int)
(declare-const end Int)

(define-fun job ((s Int) (d Int) (t Int) (e Int)) Bool (and (<= 0 s) (<= (+ s d) t) (<= (+ t e) end)))
(define-fun apart ((s Int) (d Int) (t Int) (e Int)) Bool (or (<= (+ s d) t) (<= (+ t e) s)))
(assert (and (job a-saw 3 a-drill 2) (job b-drill 2 b-saw 4) (job c-saw 2 c-drill 5)))
(assert (and (apart a-saw 3 b-saw 4) (apart a-saw 3 c-saw 2) (apart b-saw 4 c-saw 2)))
(assert (and (apart a-drill 2 b-drill 2) (apart a-drill 2 c-drill 5) (apart b-drill 2 c-drill 5)))

(minimize end)
(check-sat) ;> sat
(get-objectives) ;> (objectives (end 9))
(check-sat-assuming ((< a-saw c-saw))) ;> sat
(get-objectives) ;> (objectives (end 10))
