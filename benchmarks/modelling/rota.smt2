; Three nurses, four days. Each day needs two, nobody works more than three, and wishes are met where they can be.
(declare-datatype Nurse ((ana) (bo) (cy)))
(declare-datatype Day ((mon) (tue) (wed) (thu)))
(declare-fun works (Nurse Day) Bool)

(define-fun staffed ((d Day)) Bool ((_ at-least 2) (works ana d) (works bo d) (works cy d)))
(define-fun rested ((n Nurse)) Bool ((_ at-most 3) (works n mon) (works n tue) (works n wed) (works n thu)))
(assert (and (staffed mon) (staffed tue) (staffed wed) (staffed thu)))
(assert (and (rested ana) (rested bo) (rested cy)))

(assert-soft (not (works ana mon)) :weight 3 :id regret)
(assert-soft (not (works bo mon)) :weight 2 :id regret)
(assert-soft (not (works cy thu)) :id regret)
(check-sat) ;> sat
(get-objectives) ;> (objectives (regret 2))
(get-value ((works ana mon) (works bo mon))) ;> (((works ana mon) false) ((works bo mon) true))
